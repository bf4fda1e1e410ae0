using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>The factors 1 − 2δ_SP that an empty circuit's parities hold beside the readout's.</summary>
/// <param name="known">Null to leave them in the reference, as plain TREX does.</param>
/// <param name="qubits">The physical qubit behind each bit.</param>
internal sealed class Polarizations(KnownErrors? known, IReadOnlyList<int> qubits)
{
    private const int PreparationParameter = 2;

    /// <summary>The qubits whose δ_SP shrinks a parity. Two readings of one qubit cancel.</summary>
    public IEnumerable<int> QubitsIn(IEnumerable<int> bits) =>
        known is null
            ? []
            : bits.CountBy(bit => qubits[bit]).Where(read => read.Value % 2 == 1).Select(read => read.Key);

    public double Of(int qubit) => 1 - 2 * known!.Preparation(qubit);

    public double OfParity(IEnumerable<int> bits) =>
        QubitsIn(bits).Aggregate(1.0, (product, qubit) => product * Of(qubit));

    public Polarizations OnBits(IReadOnlyList<int> bits) => new(known, [.. bits.Select(bit => qubits[bit])]);

    /// <summary>The variance of a value with these slopes by each qubit's δ_SP.</summary>
    public double Variance(Dictionary<int, double> slopes)
    {
        var variance = 0.0;
        foreach (var (number, slope) in slopes)
        {
            var qubit = known!.Usable(number);
            variance += slope * slope * qubit.CovarianceOrDiagonal[PreparationParameter][PreparationParameter];
            if (qubit.Separate?.Ancilla is { } ancilla && slopes.TryGetValue(ancilla, out var ofAncilla))
                variance += slope * ofAncilla * Covariance(qubit, known.Usable(ancilla));
        }

        return Math.Max(0, variance);
    }

    /// <summary>How far such a value moves down and up as every δ_SP ranges over its interval.</summary>
    public (double Below, double Above) Shifts(Dictionary<int, double> slopes)
    {
        var moves = slopes
            .Select(slope => PreparationRange.Of(known!.Usable(slope.Key)).Shifts.Select(shift => shift * slope.Value))
            .ToList();
        return (moves.Sum(ends => ends.Min()), moves.Sum(ends => ends.Max()));
    }

    private static double Covariance(QubitCalibration qubit, QubitCalibration ancilla) =>
        qubit.MutualCovariance(ancilla)?[PreparationParameter][PreparationParameter] ?? 0;
}
