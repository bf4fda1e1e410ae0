using System.Globalization;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Experiments.Outlines;

/// <summary>A weighted product of X, Y and Z on physical qubits, in rising order. A constant has none.</summary>
internal sealed record PauliTerm(double Weight, (int Qubit, char Axis)[] Factors);

/// <summary>Reads sums of Paulis, and sorts their terms into the bases that measure them.</summary>
internal static partial class PauliSum
{
    private const double LargestWeight = 1e100;

    public static PauliTerm[] Read(Dictionary<string, double> terms) =>
        [.. terms.Where(term => term.Value != 0).Select(term => Read(term.Key, term.Value))];

    /// <summary>
    /// The part of a sum that keeps the number of ones among some qubits. X and Y flip their qubits, which keeps that
    /// number only where just half of those are ones. So each term is multiplied by the projector on that.
    /// </summary>
    public static PauliTerm[] Conserving(PauliTerm[] terms, int[] qubits)
    {
        var parts = terms.SelectMany(term => Conserving(term, qubits)).Take(Limits.ObservableTerms + 1).ToList();
        Require.That(
            parts.Count <= Limits.ObservableTerms,
            $"Conserving makes more than {Limits.ObservableTerms} terms, the limit."
        );
        var alike = parts.GroupBy(part => string.Concat(part.Factors));
        return
        [
            .. alike
                .Select(own => own.First() with { Weight = own.Sum(part => part.Weight) })
                .Where(term => term.Weight != 0),
        ];
    }

    /// <summary>
    /// Puts each term into the first basis that agrees with it on every qubit, the heaviest term first (sorted
    /// insertion; Crawford et al.).
    /// </summary>
    /// <returns>Each basis's axes by qubit. A qubit without one is read in Z.</returns>
    public static List<Dictionary<int, char>> Bases(IEnumerable<PauliTerm> terms)
    {
        var bases = new List<Dictionary<int, char>>();
        foreach (
            var term in terms.Where(term => term.Factors.Length > 0).OrderByDescending(term => Math.Abs(term.Weight))
        )
        {
            Cancellation.Check();
            var basis = bases.Find(axes =>
                Array.TrueForAll(term.Factors, each => axes.GetValueOrDefault(each.Qubit, each.Axis) == each.Axis)
            );
            if (basis is null)
                bases.Add(basis = []);
            foreach (var (qubit, axis) in term.Factors)
                basis[qubit] = axis;
        }

        return bases;
    }

    /// <summary>The projector is a sum of even numbers of Zs. ZX is iY, and ZY is −iX.</summary>
    private static IEnumerable<PauliTerm> Conserving(PauliTerm term, int[] qubits)
    {
        var flipped = term.Factors.Where(each => each.Axis != 'Z' && qubits.Contains(each.Qubit)).ToList();
        if (flipped is [])
            return [term];
        var states = Enumerable.Range(0, 1 << flipped.Count).ToList();
        var projector = Walsh.Forward([
            .. states.Select(state => 2 * int.PopCount(state) == flipped.Count ? 1.0 / states.Count : 0),
        ]);
        PauliTerm Times(int zs)
        {
            var turned = flipped.Where((_, place) => IndexDigits.IsSet(zs, place)).ToList();
            var isMinus = int.IsOddInteger(turned.Count / 2 + turned.Count(each => each.Axis == 'Y'));
            (int, char) Turned((int Qubit, char Axis) factor) =>
                turned.Contains(factor) ? (factor.Qubit, factor.Axis == 'X' ? 'Y' : 'X') : factor;
            return new PauliTerm(
                (isMinus ? -1 : 1) * projector[zs] * term.Weight,
                Array.ConvertAll(term.Factors, Turned)
            );
        }

        return states.Where(zs => projector[zs] != 0).Select(Times);
    }

    private static PauliTerm Read(string text, double weight)
    {
        var match = Term().Match(text);
        Require.That(match.Success, $"The term {Require.Quote(text)} cannot be read. Write it like X[0] Z[5], or I.");
        Require.That(Math.Abs(weight) <= LargestWeight, $"The weight of {Require.Quote(text)} is too large.");
        var qubits = match
            .Groups["qubit"]
            .Captures.Select(each => int.Parse(each.ValueSpan, CultureInfo.InvariantCulture));
        (int Qubit, char Axis)[] factors =
        [
            .. qubits.Zip(match.Groups["axis"].Captures.Select(axis => axis.Value[0])).Order(),
        ];
        Require.That(
            factors.DistinctBy(factor => factor.Qubit).Count() == factors.Length,
            $"The term {Require.Quote(text)} names a qubit twice."
        );
        return new PauliTerm(weight, factors);
    }

    [GeneratedRegex(@"^(?> *)(?:I(?> *)|(?>(?<axis>[XYZ])\[(?<qubit>[0-9]{1,4})\] *)*)\z")]
    private static partial Regex Term();
}
