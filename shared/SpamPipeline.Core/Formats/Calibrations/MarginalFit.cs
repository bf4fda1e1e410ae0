using SpamPipeline.Core.Measurements;
using static System.FormattableString;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Each qubit's own two errors, averaged over the states in which the others were prepared.</summary>
internal static class MarginalFit
{
    /// <summary>A product that was printed to four decimals stays within this of one.</summary>
    private const double ProductTolerance = 2e-4;

    /// <summary>So many states give every qubit's two errors. More are run to find crosstalk.</summary>
    private const int StatesOfAProduct = 2;

    /// <summary>Pools the shots in which a qubit was prepared alike, with binomial errors.</summary>
    public static List<QubitCalibration> Of(PreparedStates states, ReadingNotes notes)
    {
        var distinct = states.Runs.DistinctBy(run => string.Join(',', run.Prepared)).Count();
        if (distinct > StatesOfAProduct)
        {
            notes.Loss(
                $"The calibration's {distinct} prepared states were pooled into each qubit's own two errors. "
                    + "Any correlations between qubits that they show are not kept."
            );
        }

        return [.. states.Qubits.Select((qubit, bit) => Qubit(qubit, Error(states, bit, 0), Error(states, bit, 1)))];
    }

    public static List<QubitCalibration> Of(JointMatrix matrix, ReadingNotes notes)
    {
        var qubits = matrix
            .Qubits.Select((qubit, bit) => Qubit(qubit, Error(matrix, bit, 0), Error(matrix, bit, 1)))
            .ToList();
        var distance = DistanceFromProduct(matrix, qubits);
        if (distance > ProductTolerance)
        {
            notes.Loss(
                "The calibration's matrix is not a product of single qubits' errors: "
                    + Invariant($"an entry differs from that by {distance:G2}. ")
                    + "Each qubit's own errors were taken, and the correlations are not kept."
            );
        }

        return qubits;
    }

    private static QubitCalibration Qubit(int qubit, Estimate error0, Estimate error1) =>
        new ReportedQubit(qubit, error0, error1).ToCalibration();

    private static Estimate Error(PreparedStates states, int bit, int prepared)
    {
        var runs = states.Runs.Where(run => Bits.Get(run.Prepared, bit) == prepared).ToList();
        Require.That(
            runs.Count > 0,
            $"Qubit {states.Qubits[bit]} (bit {bit}) is never prepared in {prepared}. "
                + $"Add the counts of a state in which it is, such as the one of all {prepared}s."
        );
        var shots = runs.Sum(run => run.Counts.Shots);
        var misread = runs.Sum(run => Misread(run.Counts.Outcomes, bit, prepared));
        return Estimate.OfRate(Math.Min(1, misread / shots), shots);
    }

    private static double Misread(Outcomes outcomes, int bit, int prepared)
    {
        var shots = 0.0;
        for (var i = 0; i < outcomes.Count; i++)
        {
            if (Bits.Get(outcomes[i], bit) != prepared)
                shots += outcomes.Weights[i];
        }

        return shots;
    }

    private static Estimate Error(JointMatrix matrix, int bit, int prepared)
    {
        var byValue = Enumerable.Range(0, matrix.Entries.Length).ToLookup(state => BitOf(state, bit));
        var misread = byValue[prepared]
            .Average(state => byValue[1 - prepared].Sum(read => matrix.Entries[read][state]));
        return new Estimate(Math.Min(1, misread));
    }

    private static double DistanceFromProduct(JointMatrix matrix, List<QubitCalibration> qubits)
    {
        var states = Enumerable.Range(0, matrix.Entries.Length);
        return states.Max(read =>
            states.Max(prepared => Math.Abs(matrix.Entries[read][prepared] - Product(qubits, read, prepared)))
        );
    }

    private static double Product(List<QubitCalibration> qubits, int read, int prepared)
    {
        var probability = 1.0;
        for (var bit = 0; bit < qubits.Count; bit++)
        {
            var error = BitOf(prepared, bit) == 0 ? qubits[bit].Spam0! : qubits[bit].Spam1!;
            probability *= BitOf(read, bit) == BitOf(prepared, bit) ? 1 - error.Value : error.Value;
        }

        return probability;
    }

    private static int BitOf(int state, int bit) => (state >> bit) & 1;
}
