using System.Text.RegularExpressions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>What the cells of a table of counts or shots can hold.</summary>
internal static partial class Cells
{
    /// <summary>Spreadsheets keep leading zeros behind an apostrophe or in ="0011".</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> cell) => cell.Trim("='\"");

    public static bool StartsLikeNumber(string cell) => Bare(cell) is [>= '0' and <= '9' or '-', ..];

    public static bool StartsLikeOutcome(string cell) => Bare(cell) is [>= '0' and <= '9' or '(', ..];

    public static bool IsBinary(ReadOnlySpan<char> cell) => !cell.IsEmpty && !cell.ContainsAnyExcept('0', '1');

    public static bool IsWhole(ReadOnlySpan<char> cell) => !cell.IsEmpty && !cell.ContainsAnyExceptInRange('0', '9');

    /// <summary>The digit of a bit written as a whole number, a float or a boolean; null for anything else.</summary>
    public static char? Bit(ReadOnlySpan<char> cell)
    {
        cell = Bare(cell);
        if (cell is ['0' or '1'])
            return cell[0];
        if (bool.TryParse(cell, out var isSet))
            return isSet ? '1' : '0';

        // 001 is a key of three bits, and not the number one.
        if (IsWhole(cell) || !CsvRow.TryNumber(cell, out var number))
            return null;
        return number switch
        {
            0 => '0',
            1 => '1',
            _ => null,
        };
    }

    public static bool IsBit(string cell) => Bit(cell) is not null;

    public static bool IsBoolean(string cell) => bool.TryParse(Bare(cell), out _);

    /// <summary>A bit as a float or a boolean, which unlike plain digits cannot be a key.</summary>
    public static bool IsSpelledBit(string cell) => IsBit(cell) && !IsWhole(Bare(cell));

    public static double Count(ReadOnlySpan<char> cell)
    {
        cell = Bare(cell);
        if (GroupedByFixedSpaces().IsMatch(cell))
            cell = string.Concat(cell.ToString().Where(char.IsAsciiDigit));
        Require.That(
            !GroupedInThousands().IsMatch(cell),
            $"The count {Require.Quote(cell.ToString())} could be thousands or a fraction; "
                + $"write it without separators."
        );
        return CsvRow.NumberIn(cell) ?? throw new InvalidInputException("The count is missing.");
    }

    /// <summary>Whether cells count 0, 1, 2 and so on, as pandas labels rows and columns that have no names.</summary>
    public static bool CountUp(IEnumerable<string> cells) => cells.Index().All(cell => cell.Item == $"{cell.Index}");

    /// <summary>Without a header, a damaged first row must not pass for a title.</summary>
    public static void CheckNoOutcomeIn(IReadOnlyList<CsvRow> titles, string fault)
    {
        foreach (var row in titles)
            Require.That(!StartsLikeOutcome(row[0]), $"Line {row.Line} starts with {Require.Quote(row[0])} {fault}.");
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.,][0-9]{3})+$")]
    private static partial Regex GroupedInThousands();

    /// <summary>Spreadsheets in many locales group thousands with a no-break space, which is never a point.</summary>
    [GeneratedRegex(@"^[1-9][0-9]{0,2}([\u00A0\u202F][0-9]{3})+$")]
    private static partial Regex GroupedByFixedSpaces();
}
