using System.Text.Json.Serialization;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Observables;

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

    /// <summary>Whether its terms name their bits.</summary>
    internal bool IsByBit { get; }

    internal IReadOnlyList<(string Letters, double Weight)> Terms { get; }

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
        Require.That(
            letters.Length == qubits.KeptBits.Count,
            $"The observable {Require.Quote(letters)} has {letters.Length} letters, but the keys have "
                + $"{qubits.KeptBits.Count} bits. Give a letter for each bit, or name the bits, like Z[0]."
        );
        return BitTerm.OfString(letters, qubits.KeptBits, style);
    }

    /// <summary>The same observable under the same text, on the bits that are kept.</summary>
    internal BitObservable On(QubitMap qubits, KeyStyle style)
    {
        var text = ToString();
        var byInputBit = Terms.Select(term => (term.Weight, Factors: Factors(term.Letters))).ToList();
        var terms = Require.Within($"The observable {Require.Quote(text)}", () =>
            byInputBit.ConvertAll(term => new BitProduct(term.Weight, Placed(term.Factors, qubits)))
        );
        return new BitObservable(text, terms);

        List<BitFactor> Factors(string term)
        {
            if (!IsByBit)
                return FactorsOfString(term, qubits, style);
            return IsIdentity(term) ? [] : BitTerm.Read(term);
        }
    }

    /// <summary>An identity needs no qubit, but its bit must exist.</summary>
    private static BitFactor[] Placed(List<BitFactor> factors, QubitMap qubits) =>
        [
            .. factors
                .Where(factor => factor.Letter != 'I' || factor.Bit >= qubits.Width)
                .Select(factor => factor with { Bit = qubits.PlaceOf(factor.Bit) })
                .OrderBy(factor => factor.Bit),
        ];

    private static string Normalized(string term)
    {
        if (BitTerm.IsOne(term))
            return BitTerm.Write(BitTerm.Read(term));
        return string.Concat(term.Where(letter => !KeyStyle.IsSeparator(letter))).ToUpperInvariant();
    }
}
