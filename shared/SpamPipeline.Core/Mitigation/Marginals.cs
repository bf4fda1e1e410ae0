using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>The distribution of a few bits, each outcome as the unbiased expectation value of its projector.</summary>
internal static class Marginals
{
    public static void CheckBits(IReadOnlyList<int> bits, int width)
    {
        Require.That(
            bits.Count is >= 1 and <= Limits.MarginalBits,
            $"A marginal has {bits.Count} bits; give 1 to {Limits.MarginalBits}."
        );
        Require.That(
            bits.All(bit => bit >= 0 && bit < width) && bits.Distinct().Count() == bits.Count,
            $"The marginal [{Require.List(bits)}] must list classical bits from 0 to {width - 1}, each once."
        );
    }

    /// <summary>Where some of the input's bits lie among those that are kept.</summary>
    public static IReadOnlyList<int> Places(IReadOnlyList<int> bits, QubitMap qubits)
    {
        CheckBits(bits, qubits.Width);
        return Require.Within($"The marginal [{Require.List(bits)}]", () => bits.Select(qubits.PlaceOf).ToList());
    }

    public static Marginal Of(IReadOnlyList<int> bits, Counts[] circuits, Correction correction)
    {
        CheckBits(bits, correction.Qubits.Count);
        var needed = correction.WithClusterMates(bits);
        var narrowCircuits = Array.ConvertAll(circuits, circuit => circuit.Marginal(needed));
        var narrowCorrection = correction.OnBits(needed);
        var style = narrowCircuits[0].Style;
        var onMates = new string('I', needed.Length - bits.Count);
        Expectation Expect(Observable projector)
        {
            var key = projector.ToString();
            var padded = Observable.Parse(style.Order == BitOrder.Left ? key + onMates : onMates + key);
            return Expectations.Of(padded, narrowCircuits, narrowCorrection) with { Observable = key };
        }

        return Of(bits, correction.Qubits, style, Expect);
    }

    public static Marginal Of(
        IReadOnlyList<int> bits,
        IReadOnlyList<int> qubits,
        KeyStyle style,
        Func<Observable, Expectation> expect
    )
    {
        Observable Projector(int outcome) => Observable.Parse(style.Write([(ulong)outcome], bits.Count));
        var estimates = Enumerable.Range(0, 1 << bits.Count).Select(Projector).Select(expect).ToList();

        var projected = Simplex.Project([.. estimates.Select(estimate => estimate.Value)]);
        var probabilities = new Dictionary<string, double>();
        foreach (var (estimate, probability) in estimates.Zip(projected))
        {
            if (probability > 0)
                probabilities.Add(estimate.Observable, probability);
        }

        return new Marginal(
            Bits: bits,
            Qubits: [.. bits.Select(bit => qubits[bit])],
            Probabilities: probabilities,
            QuasiProbabilities: estimates.ToDictionary(estimate => estimate.Observable, estimate => estimate.Value),
            StdErrors: estimates.ToDictionary(estimate => estimate.Observable, estimate => estimate.StdError)
        )
        {
            Lower = estimates.ToDictionary(estimate => estimate.Observable, estimate => estimate.Lower),
            Upper = estimates.ToDictionary(estimate => estimate.Observable, estimate => estimate.Upper),
            Estimates = estimates,
        };
    }
}
