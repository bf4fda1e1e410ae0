using System.Text.RegularExpressions;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>Counts as a table of outcomes and counts, with or without a header.</summary>
internal static partial class CountsCsv
{
    private static readonly string[] KeyNames =
    [
        "outcome",
        "outcomes",
        "bitstring",
        "bitstrings",
        "state",
        "key",
        "bits",
        "measurementoutcome",
    ];
    private static readonly string[] CountNames = ["count", "counts", "frequency", "shots", "probability"];

    public static Counts Read(string text, int? width, CountsFormat format)
    {
        var table = Csv.Open(text, IsHeader)
            ?? Csv.Open(text, IsOutcomeAndCount, keepFirst: true)
            ?? throw new InvalidInputException(
                "The counts are neither JSON nor a table. "
                    + "A table needs two columns, or a header that names outcome and count."
            );
        var keyColumn = table.Header?.Column(KeyNames) ?? 0;
        var countColumn = table.Header?.Column(CountNames) ?? 1;
        if (table.Header is null)
            CheckNoOutcomeIn(table.Skipped);

        var keys = new KeyedCounts(width, format);
        foreach (var row in table.Rows)
            row.Within(() => keys.Add(WithoutTextMarks(row[keyColumn]), Count(row, countColumn)));
        return keys.ToCounts();
    }

    private static bool IsHeader(CsvRow row) => row.HasColumn(KeyNames) && row.HasColumn(CountNames);

    private static bool IsOutcomeAndCount(CsvRow row) => row.Cells is [_, var count] && StartsLikeNumber(count);

    private static bool StartsLikeNumber(string cell) => cell is [>= '0' and <= '9' or '-', ..];

    private static bool StartsLikeOutcome(string cell) => WithoutTextMarks(cell) is [>= '0' and <= '9' or '(', ..];

    /// <summary>Spreadsheets keep leading zeros behind an apostrophe or in ="0011".</summary>
    private static ReadOnlySpan<char> WithoutTextMarks(string cell) => cell.AsSpan().Trim("='\"");

    /// <summary>Without a header, a first row with a damaged count must not pass for a title.</summary>
    private static void CheckNoOutcomeIn(IReadOnlyList<CsvRow> titles)
    {
        foreach (var row in titles)
        {
            Require.That(
                !StartsLikeOutcome(row[0]),
                $"Line {row.Line} has the outcome {Require.Quote(row[0])} but no count that can be read."
            );
        }
    }

    private static double Count(CsvRow row, int column)
    {
        Require.That(
            !GroupedInThousands().IsMatch(row[column]),
            $"The count {Require.Quote(row[column])} could be thousands or a fraction; write it without separators."
        );
        return row.Number(column) ?? throw new InvalidInputException("The count is missing.");
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.,][0-9]{3})+$")]
    private static partial Regex GroupedInThousands();
}
