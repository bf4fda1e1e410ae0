using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>
/// Whatever the state and its own detector, a bit reads 1 equally often in all bases that give it the same axis. That
/// needs no calibration. A group's POVM lets a bit depend on its neighbours, so its bits are not tested.
/// </summary>
/// <remarks>
/// It catches drift between bases, mislabelled bases and crosstalk. It misses whatever leaves single bits alone, such
/// as the swapped bases of a Bell state.
/// </remarks>
internal sealed class MarginalCheck
{
    /// <summary>Added to a count's variance, so that a few rare readings do not pass for a misfit.</summary>
    private const double SparsePadding = 1;

    private readonly List<(int Qubit, double Probability)> _tests = [];

    public MarginalCheck(TomographyData data, IEnumerable<DetectorBlock> blocks)
    {
        if (data.Bits == 1)
            return;
        foreach (var block in blocks.Where(block => block.Bits.Length == 1))
        {
            var bit = block.Bits[0];
            var byAxis = data.ByBasis.Index().GroupBy(basis => BasisIndex.Axis(basis.Index, bit), basis => basis.Item);
            _tests.AddRange(byAxis.Select(bases => (block.Qubits[0].Qubit, Homogeneity(bases, bit))));
        }
    }

    /// <summary>Null if there is nothing to test.</summary>
    public double? FitProbability =>
        _tests.Count == 0 ? null : Significance.OfWorst(_tests.ConvertAll(test => test.Probability));

    public IEnumerable<Warning> Warnings()
    {
        var failed = _tests.Where(test => Significance.Rejects(test.Probability, _tests.Count));
        var qubits = failed.Select(test => test.Qubit).Distinct().ToList();
        if (qubits.Count == 0)
            yield break;
        yield return WarningCode.PoorFit.Saying(
            $"Qubit {Require.List(qubits)} reads differently in bases that measure it along the same axis, so no "
                + "state fits the counts, and results can be off by more than their intervals. Check the bases' "
                + "names and bit order. Interleave the bases against drift, or use a group's POVM against crosstalk."
        );
    }

    private static double Homogeneity(IEnumerable<double[]> bases, int bit)
    {
        double Ones(double[] counts) => counts.Where((_, outcome) => IndexDigits.IsSet(outcome, bit)).Sum();
        var seen = bases.Select(counts => (Ones: Ones(counts), Shots: counts.Sum())).ToList();
        var rate = seen.Sum(basis => basis.Ones) / seen.Sum(basis => basis.Shots);
        var chiSquared = seen.Sum(basis =>
            Math.Pow(basis.Ones - basis.Shots * rate, 2) / (basis.Shots * rate * (1 - rate) + SparsePadding)
        );
        return Significance.OfChiSquared(chiSquared, seen.Count - 1);
    }
}
