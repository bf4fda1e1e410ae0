using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Mitigation.Correlated;

namespace SpamPipeline.Core.Mitigation;

/// <summary>How far the calibration's own uncertainty moves an expectation value, by the delta method.</summary>
internal sealed class CalibrationResponse
{
    // A qubit's parameters are (spam0, spam1, preparation), as in its covariance.
    private const int Parameters = 3;
    private const int PreparationParameter = 2;

    /// <summary>
    /// The slopes of the inverted errors by the parameters, when they are spam0 and spam1 themselves.
    /// </summary>
    private static readonly double[][] CombinedSlopes =
    [
        [1, 0, 0],
        [0, 1, 0],
    ];

    private readonly Correction _correction;
    private readonly Dictionary<int, double[]> _slopesByQubit = [];

    /// <summary>Takes the value's slopes by each bit's and cluster's errors, and its mean in each circuit.</summary>
    public CalibrationResponse(
        Correction correction,
        ErrorSlopes[] slopesByBit,
        ClusterSlopes[] slopesByCluster,
        double[] means
    )
    {
        _correction = correction;

        // A qubit measured twice adds both bits' slopes.
        foreach (var (bit, qubit) in correction.Qubits.Index())
            AddErrorSlopes(qubit, slopesByBit[bit]);
        foreach (var (qubit, slope) in correction.Expansion.Slopes(means))
            SlopesOf(qubit)[PreparationParameter] += slope;

        // A cluster's matrix and its members' δ_SP come from different circuits, so they are independent.
        foreach (var (cluster, slopes) in correction.Clusters.Zip(slopesByCluster))
        {
            Variance += slopes.Variance;
            if (!correction.Separates)
                continue;
            foreach (var (qubit, slope) in cluster.Measured.Qubits.Zip(slopes.ByPreparation))
                SlopesOf(qubit)[PreparationParameter] += slope;
        }

        foreach (var (number, slopes) in _slopesByQubit)
        {
            var qubit = correction.Usable(number);
            Variance += QubitCalibration.Bilinear(slopes, qubit.CovarianceOrDiagonal, slopes);
            Variance += CovarianceWithAncilla(qubit, slopes);

            var (below, above) = GateNoiseShifts(qubit, slopes[PreparationParameter]);
            GateNoiseBelow += below;
            GateNoiseAbove += above;
        }

        Variance = Math.Max(0, Variance);
    }

    public double Variance { get; }

    /// <summary>The most negative shift as every δ_SP ranges over its decay interval.</summary>
    public double GateNoiseBelow { get; }

    /// <summary>The most positive such shift.</summary>
    public double GateNoiseAbove { get; }

    private static (double Below, double Above) GateNoiseShifts(QubitCalibration qubit, double slope)
    {
        if (qubit.Preparation is null || slope == 0)
            return (0, 0);
        double[] moves = [0, .. PreparationRange.Of(qubit).Shifts.Select(shift => slope * shift)];
        return (moves.Min(), moves.Max());
    }

    private double[] SlopesOf(int qubit)
    {
        if (!_slopesByQubit.ContainsKey(qubit))
            _slopesByQubit[qubit] = new double[Parameters];
        return _slopesByQubit[qubit];
    }

    /// <summary>The chain rule, from a bit's inverted errors to its qubit's parameters.</summary>
    private void AddErrorSlopes(int qubit, ErrorSlopes byError)
    {
        if (byError.AreZero)
            return;
        var chain = _correction.Separates
            ? _correction.Usable(qubit).Spam.SlopesWithout(_correction.Preparation(qubit))
            : CombinedSlopes;
        var ofError0 = chain[0];
        var ofError1 = chain[1];
        var slopes = SlopesOf(qubit);
        for (var parameter = 0; parameter < Parameters; parameter++)
            slopes[parameter] += byError.ByError0 * ofError0[parameter] + byError.ByError1 * ofError1[parameter];
    }

    private double CovarianceWithAncilla(QubitCalibration qubit, double[] slopes)
    {
        if (qubit.AncillaCovariance is null || qubit.Separate is null)
            return 0;
        if (!_slopesByQubit.TryGetValue(qubit.Separate.Ancilla, out var ancillaSlopes))
            return 0;
        var covariance = qubit.MutualCovariance(_correction.Usable(qubit.Separate.Ancilla));
        return covariance is null ? 0 : QubitCalibration.Bilinear(slopes, covariance, ancillaSlopes);
    }
}
