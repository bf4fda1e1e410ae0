using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>
/// Q#'s results as Python prints them: a list of shots, or a shot on each line. A shot is One or Zero, or any nesting
/// of lists and tuples of them, and its first result is bit 0.
/// </summary>
internal static partial class QsharpPrint
{
    private const string Unbalanced = "The brackets of the Q# results do not match; copy the whole print.";

    public static IEnumerable<Func<Counts>>? Open(TextFile file) =>
        Opening().IsMatch(file.Opening) ? [() => Read(file)] : null;

    private static Counts Read(TextFile file)
    {
        var text = TextInput.ToText(file.Bytes);
        var shotDepth = IsOneList(text) ? 1 : 0;
        var tally = Tally.InOrder(BitOrder.Left);
        var shot = new List<char>();
        var depth = 0;
        int? width = null;
        foreach (var match in Token().EnumerateMatches(text))
        {
            var token = text.AsSpan(match.Index, match.Length);
            depth += Nesting(token[0]);
            Require.That(depth >= 0, Unbalanced);
            if (Nesting(token[0]) == 0)
                shot.Add(Digit(token));
            if (depth > shotDepth || shot.Count == 0)
                continue;

            width ??= shot.Count;
            Require.That(shot.Count == width, $"A shot has {shot.Count} results, but the first has {width}.");
            tally.Add(CollectionsMarshal.AsSpan(shot), count: 1);
            shot.Clear();
        }

        Require.That(depth == 0, Unbalanced);
        return tally.ToCounts(file.Format, "qsharp");
    }

    /// <summary>Whether the first bracket opens a list that closes only at the end.</summary>
    private static bool IsOneList(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        var depth = 0;
        foreach (var c in text[..^1])
        {
            depth += Nesting(c);
            if (depth == 0)
                return false;
        }

        return text[0] == '[';
    }

    private static int Nesting(char c) =>
        c switch
        {
            '[' or '(' => 1,
            ']' or ')' => -1,
            _ => 0,
        };

    private static char Digit(ReadOnlySpan<char> result) =>
        result switch
        {
            "Zero" or "Result.Zero" => '0',
            "One" or "Result.One" => '1',
            "..." => throw new InvalidInputException(
                "The print is cut short with '...', so shots are missing. Give the results to print(), which shows all."
            ),
            _ => throw new InvalidInputException(
                $"The Q# results hold {Require.Quote(result.ToString())}. Only shots of One and Zero can be mitigated."
            ),
        };

    /// <summary>A result in brackets, or two lines of bare results.</summary>
    [GeneratedRegex(@"^(?:[\s\[(]*[\[(]\s*(?:Result\.)?(?:One|Zero|Loss)\s*[,)\]]|\s*(?:(?:One|Zero) *[\r\n]\s*){2})")]
    private static partial Regex Opening();

    [GeneratedRegex(@"[\[\]()]|[^\s,\[\]()]+")]
    private static partial Regex Token();
}
