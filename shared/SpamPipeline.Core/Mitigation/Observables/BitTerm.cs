using System.Globalization;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Observables;

/// <summary>A product written by classical bit, such as <c>Z[0] 1[5]</c>.</summary>
internal static partial class BitTerm
{
    public static bool IsOne(string term) => term.Contains('[');

    public static List<BitFactor> Read(string term)
    {
        var factors = new List<BitFactor>();
        var bits = new HashSet<int>();
        var end = 0;
        for (var match = Factor().Match(term); match.Success; match = match.NextMatch())
        {
            var letter = char.ToUpperInvariant(match.Groups["letter"].ValueSpan[0]);
            var bit = int.Parse(match.Groups["bit"].ValueSpan, CultureInfo.InvariantCulture);
            Observable.CheckLetters([letter], term);
            Require.That(
                bits.Add(bit),
                $"The observable {Require.Quote(term.Trim())} names bit {bit} twice; name each once."
            );
            factors.Add(new BitFactor(letter, bit));
            end = match.Index + match.Length;
        }

        Require.That(
            end == term.Length,
            $"The observable {Require.Quote(term.Trim())} cannot be read. "
                + $"Give each letter one classical bit, like Z[0] Z[5], and put a weight first, like 0.5*Z[0]."
        );
        return factors;
    }

    public static string Write(IEnumerable<BitFactor> factors) =>
        string.Join(' ', factors.Select(factor => $"{factor.Letter}[{factor.Bit}]"));

    /// <summary>What a string does to each of some bits, which it lists in a style's order.</summary>
    public static List<BitFactor> OfString(string letters, IReadOnlyList<int> bits, KeyStyle style)
    {
        var factors = letters.Select((letter, digit) => new BitFactor(letter, bits[style.BitAt(digit, bits.Count)]));
        return [.. factors.Where(factor => factor.Letter != 'I').OrderBy(factor => factor.Bit)];
    }

    [GeneratedRegex(@"\G(?> *)(?<letter>[A-Za-z01])(?> *)\[(?> *)(?<bit>[0-9]{1,9})(?> *)\](?> *)(?:\*(?!\z))?")]
    private static partial Regex Factor();
}
