namespace SpamPipeline.Cli.Tests.Reference;

/// <summary>Blocks of a page, each with the empty line before it.</summary>
internal static class Markdown
{
    public static string Paragraph(string text) => $"\n{text}";

    /// <summary>A table without rows is left out.</summary>
    public static IEnumerable<string> Table(string[] headings, IEnumerable<string?[]> rows)
    {
        var lines = rows.Select(Row).ToList();
        var rule = "|" + string.Concat(headings.Select(_ => "---|"));
        return lines.Count == 0 ? [] : ["", Row(headings), rule, .. lines];
    }

    private static string Row(string?[] cells) =>
        $"| {string.Join(" | ", cells.Select(cell => cell?.Replace("|", "\\|", StringComparison.Ordinal)))} |";
}
