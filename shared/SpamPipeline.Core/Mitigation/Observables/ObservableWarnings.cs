using System.Globalization;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Observables;

/// <summary>Finds observables that their writer may have meant otherwise, and offers both meanings by bit.</summary>
internal sealed partial class ObservableWarnings(Counts counts, QubitMap qubits)
{
    private const int MostWarnings = 10;

    public IEnumerable<Warning> For(IEnumerable<Observable> observables) =>
        observables
            .Where(observable => !observable.IsByBit)
            .SelectMany(observable => DigitsAsBits(observable).Take(1).Concat(FromOtherEnd(observable).Take(1)))
            .Distinct()
            .Take(MostWarnings);

    private static string Reversed(string letters) => string.Concat(letters.Reverse());

    /// <summary>Other tools write Z0 for Z on qubit 0, where here the digit is a projector.</summary>
    private IEnumerable<Warning> DigitsAsBits(Observable observable)
    {
        foreach (var (letters, _) in observable.Terms)
        {
            if (NumberedLetters().Match(letters) is not { Success: true } match)
                continue;
            var bits = match
                .Groups["bit"]
                .Captures.Select(bit => int.Parse(bit.ValueSpan, CultureInfo.InvariantCulture));
            var meant = bits.Select(bit => new BitFactor('Z', bit)).ToList();
            if (!IsPossible(meant))
                continue;
            yield return WarningCode.AmbiguousObservable.Saying(
                $"In {Require.Quote(letters)} a digit is a projector, "
                    + $"so it was taken as {BitTerm.Write(Factors(letters))}. "
                    + $"If the digits number the bits, write {BitTerm.Write(meant)}."
            );
        }
    }

    /// <summary>A string follows the reply's keys, and its writer may have had the input's in mind.</summary>
    private IEnumerable<Warning> FromOtherEnd(Observable observable)
    {
        if (counts.Origin is not { } origin || origin.BitOrder == counts.Style.Order)
            yield break;
        var terms = observable.Terms.ToHashSet();
        foreach (var (letters, weight) in observable.Terms)
        {
            var mirrored = Reversed(letters);
            if (terms.Contains((mirrored, weight)))
                continue;
            var taken = Factors(letters);
            var meant = Factors(mirrored);
            if (!IsPossible(meant))
                continue;
            var end = origin.BitOrder == BitOrder.Left ? "left" : "right";
            yield return WarningCode.AmbiguousObservable.Saying(
                $"{Require.Quote(letters)} follows the reply's keys, so it was taken as {BitTerm.Write(taken)} "
                    + $"and acts on qubit {Require.List(taken.Select(factor => qubits.ByBit[factor.Bit]))}. "
                    + $"The input has bit 0 at the {end}; if you meant that order, write {BitTerm.Write(meant)}."
            );
        }
    }

    private bool IsPossible(List<BitFactor> factors) =>
        factors.All(factor => qubits.Keeps(factor.Bit))
        && factors.DistinctBy(factor => factor.Bit).Count() == factors.Count;

    private List<BitFactor> Factors(string letters) => Observable.FactorsOfString(letters, qubits, counts.Style);

    /// <summary>Each Z is followed by a number without leading zeros, as in Z0 or Z1Z10.</summary>
    [GeneratedRegex("^(?:Z(?<bit>0|1[01]{0,3}))+$")]
    private static partial Regex NumberedLetters();
}
