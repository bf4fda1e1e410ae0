using System.Text.Json.Serialization;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;

namespace SpamPipeline.Core;

/// <summary>
/// A weighted sum of strings of I, Z, 0 and 1, written in the same order as the keys. 0 and 1 are projectors.
/// A term may instead name its classical bits, as <c>Z[0] 1[5]</c> does, whatever the keys' order.
/// </summary>
[JsonConverter(typeof(ObservableConverter))]
public sealed class Observable
{
    private const double LargestWeight = 1e100;

    private readonly string? _text;

    private Observable(IEnumerable<(string Letters, double Weight)> terms, string? text)
    {
        Terms = [.. terms.Select(term => (Normalized(term.Letters), term.Weight))];
        Require.That(Terms.Count > 0, "An observable has no terms.");
        foreach (var (letters, weight) in Terms)
        {
            if (!BitTerm.IsOne(letters))
                CheckLetters(letters, letters);
            Require.That(
                Math.Abs(weight) <= LargestWeight,
                $"The weight of {Require.Quote(letters)} is {weight}; it must be finite."
            );
        }

        IsByBit = Terms.Any(term => BitTerm.IsOne(term.Letters));
        Require.That(
            !IsByBit || Terms.All(term => BitTerm.IsOne(term.Letters) || IsIdentity(term.Letters)),
            "Some terms of an observable name their bits and some do not. "
                + "Write each like Z[0] Z[5], and a constant like 0.5*I."
        );
        _text = text;
    }

    /// <summary>Whether its terms name their bits. If so, only <see cref="On"/> gives one to compute with.</summary>
    internal bool IsByBit { get; }

    internal IReadOnlyList<(string Letters, double Weight)> Terms { get; }

    /// <summary>A bound on the distance between its largest and smallest value.</summary>
    internal double Range => Terms.Sum(term => Math.Abs(term.Weight) * RangeOf(term.Letters));

    /// <summary>A bound on its largest value. Its smallest is at least this less <see cref="Range"/>.</summary>
    internal double Most => Terms.Sum(term => Math.Max(term.Weight, term.Weight * (1 - RangeOf(term.Letters))));

    /// <summary>Reads text such as <c>ZZ</c>, <c>0.5*ZZ - 2*I1</c> or <c>Z[0] Z[5]</c>.</summary>
    /// <param name="text">The observable.</param>
    /// <exception cref="InvalidInputException">The text is no such sum.</exception>
    public static Observable Parse(string text) => new(ObservableText.Read(text), text.Trim());

    /// <summary>Makes a weighted sum.</summary>
    /// <param name="terms">Each string with its weight.</param>
    /// <exception cref="InvalidInputException">A string holds another letter, or a weight is not finite.</exception>
    public static Observable Sum(IEnumerable<KeyValuePair<string, double>> terms) =>
        new(terms.Select(term => (term.Key, term.Value)), text: null);

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => _text ?? ObservableText.Write(Terms);

    internal static bool IsIdentity(string letters) => !letters.AsSpan().ContainsAnyExcept('I');

    internal static void CheckLetters(ReadOnlySpan<char> letters, string term) =>
        Require.That(
            letters.Length > 0 && !letters.ContainsAnyExcept("IZ01"),
            $"The observable {Require.Quote(term)} may hold only I, Z, 0 and 1. For X or Y, "
                + $"rotate the qubit before measuring and write Z."
        );

    /// <summary>A string has a letter for each bit that is kept, or for each bit of the input.</summary>
    internal static List<BitFactor> FactorsOfString(string letters, QubitMap qubits, KeyStyle style)
    {
        if (letters.Length == qubits.Width)
            return BitTerm.OfString(letters, [.. Enumerable.Range(0, qubits.Width)], style);
        ProductTerm.CheckWidth(letters, qubits.KeptBits.Count);
        return BitTerm.OfString(letters, qubits.KeptBits, style);
    }

    /// <summary>The same observable under the same text, as strings over the bits that are kept.</summary>
    internal Observable On(QubitMap qubits, KeyStyle style)
    {
        if (!IsByBit && !qubits.SkipsBits)
            return this;
        var text = ToString();
        var place = $"The observable {Require.Quote(text)}";
        return new Observable(Terms.Select(term => (AsString(Factors(term.Letters)), term.Weight)), text);

        string AsString(List<BitFactor> factors) =>
            Require.Within(place, () => BitTerm.ToString(factors, qubits, style));

        List<BitFactor> Factors(string term)
        {
            if (!IsByBit)
                return FactorsOfString(term, qubits, style);
            return IsIdentity(term) ? [] : BitTerm.Read(term);
        }
    }

    private static string Normalized(string term)
    {
        if (BitTerm.IsOne(term))
            return BitTerm.Write(BitTerm.Read(term));
        return string.Concat(term.Where(letter => !KeyStyle.IsSeparator(letter))).ToUpperInvariant();
    }

    /// <summary>A product runs from −1 to 1 if it holds a Z, and from 0 to 1 if it holds only projectors.</summary>
    private static int RangeOf(string letters)
    {
        if (IsIdentity(letters))
            return 0;
        return letters.Contains('Z') ? 2 : 1;
    }
}
