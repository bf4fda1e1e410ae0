using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>The distribution of a few bits, each outcome as the unbiased expectation value of its projector.</summary>
internal static class Marginals
{
    public static Marginal Of(IReadOnlyList<int> bits, Counts[] circuits, Correction correction)
    {
        Require.That(
            bits.Count is >= 1 and <= Limits.MarginalBits,
            $"A marginal has {bits.Count} bits; give 1 to {Limits.MarginalBits}."
        );
        Require.That(
            bits.All(bit => bit >= 0 && bit < correction.Qubits.Count) && bits.Distinct().Count() == bits.Count,
            $"The marginal [{Require.List(bits)}] must list classical bits from 0 to {correction.Qubits.Count - 1}, each once."
        );
        var (narrow, own) = (Array.ConvertAll(circuits, circuit => circuit.Marginal(bits)), correction.OnBits(bits));
        return Of(bits, correction.Qubits, narrow[0].Style, observable => Expectations.Of(observable, narrow, own));
    }

    public static Marginal Of(
        IReadOnlyList<int> bits,
        IReadOnlyList<int> qubits,
        KeyStyle style,
        Func<Observable, Expectation> expect
    )
    {
        var outcomes = Enumerable
            .Range(0, 1 << bits.Count)
            .Select(outcome => expect(Observable.Parse(style.Write([(ulong)outcome], bits.Count))))
            .ToList();
        var projected = Simplex.Project([.. outcomes.Select(outcome => outcome.Value)]);
        return new Marginal(
            bits,
            [.. bits.Select(bit => qubits[bit])],
            outcomes
                .Zip(projected)
                .Where(pair => pair.Second > 0)
                .ToDictionary(pair => pair.First.Observable, pair => pair.Second),
            outcomes.ToDictionary(outcome => outcome.Observable, outcome => outcome.Value),
            outcomes.ToDictionary(outcome => outcome.Observable, outcome => outcome.StdError)
        );
    }
}
