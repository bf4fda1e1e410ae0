namespace SpamPipeline.Core.Planning;

/// <summary>
/// Tells the order of repeated reads with no X among them from their contrast, which back-action can only shrink.
/// </summary>
internal static class ReadOrder
{
    private const double ClearInStdErrors = 5;

    public static bool IsReversed(IReadOnlyList<ExpectedCounts> circuits) => Growth(circuits) > ClearInStdErrors;

    public static bool IsConfirmed(IReadOnlyList<ExpectedCounts> circuits) => Growth(circuits) < -ClearInStdErrors;

    /// <summary>How much the qubits' contrast grows from the first read to the last, in standard errors.</summary>
    private static double Growth(IReadOnlyList<ExpectedCounts> circuits)
    {
        double growth = 0;
        double variance = 0;
        foreach (var ofQubit in circuits.SelectMany(Changes).GroupBy(change => change.Qubit))
        {
            var byIdeal = ofQubit.GroupBy(change => change.Ideal).ToList();
            if (byIdeal.Count < 2)
                continue;
            foreach (var changes in byIdeal)
            {
                growth += (2 * changes.Key - 1) * changes.Average(change => change.Ones);
                variance += changes.Average(change => change.Variance) / changes.Count();
            }
        }

        return variance > 0 ? growth / Math.Sqrt(variance) : 0;
    }

    private static IEnumerable<Change> Changes(ExpectedCounts circuit)
    {
        var bitsByQubit = circuit.Qubits.Index().GroupBy(bit => bit.Item, bit => bit.Index);
        bool IsReadAgainUnchanged(IEnumerable<int> bits) =>
            bits.Count() > 1 && circuit.IdealBits[bits.First()] == circuit.IdealBits[bits.Last()];
        foreach (var bits in bitsByQubit.Where(IsReadAgainUnchanged))
        {
            var first = Ones(bits.First());
            var last = Ones(bits.Last());
            var ideal = circuit.IdealBits[bits.First()];
            yield return new Change(bits.Key, ideal, last.Value - first.Value, first.Variance + last.Variance);
        }

        Estimate Ones(int bit) => Estimate.OfRate(Math.Min(1, circuit.SharesOfOnes[bit]), circuit.Counts.Shots);
    }

    /// <summary>How much more often a qubit's last read in one circuit is 1 than its first.</summary>
    private readonly record struct Change(int Qubit, int Ideal, double Ones, double Variance);
}
