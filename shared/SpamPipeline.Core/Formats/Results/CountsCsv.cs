using System.Text.RegularExpressions;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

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
        var table = Csv.Open(text, row => row.Column(KeyNames) >= 0 && row.Column(CountNames) >= 0)
            ?? Csv.Open(
                text,
                row => row.Cells.Length == 2 && row.Cells[1] is [>= '0' and <= '9' or '-', ..],
                keepFirst: true
            )
            ?? throw new InvalidInputException(
                "The counts are neither JSON nor a table. A table needs two columns, or a header that names outcome and count."
            );
        var (keyColumn, countColumn) = table.Header is { } header
            ? (header.Column(KeyNames), header.Column(CountNames))
            : (0, 1);

        // Without a header, a first row with a damaged count must not pass for a title.
        if (
            table.Header is null
            && table.Skipped.FirstOrDefault(row =>
                row.Cells[0].TrimStart('=', '\'', '"') is [>= '0' and <= '9' or '(', ..]
            )
                is { } lost
        )
        {
            throw new InvalidInputException(
                $"Line {lost.Line} has the outcome {Require.Quote(lost.Cells[0])} but no count that can be read."
            );
        }

        var keys = new KeyedCounts(width, format);
        foreach (var row in table.Rows)
        {
            row.Within(() =>
            {
                var count = row[countColumn];
                Require.That(
                    !Grouped().IsMatch(count),
                    $"The count {Require.Quote(count)} could be thousands or a fraction; write it without separators."
                );

                // Spreadsheets keep leading zeros behind an apostrophe or in ="0011".
                keys.Add(
                    row[keyColumn].AsSpan().Trim("='\""),
                    row.Number(countColumn) ?? throw new InvalidInputException("The count is missing.")
                );
            });
        }

        return keys.ToCounts();
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.,][0-9]{3})+$")]
    private static partial Regex Grouped();
}
