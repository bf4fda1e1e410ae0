namespace SpamPipeline.Core.Text;

/// <summary>
/// Tells a cell that holds a line break from stray quotation marks. Sep takes a mark anywhere to open a quote, so stray
/// ones would hide the rows between them.
/// </summary>
internal static class CsvQuotes
{
    /// <summary>Whether a row's marks enclose whole cells, under a delimiter that its table may have.</summary>
    /// <param name="row">The text of a row that spans lines.</param>
    /// <param name="tried">The reader's delimiter, which may be a wrong guess.</param>
    public static bool AreMeant(string row, char tried) =>
        (CsvTable.Delimiters + tried).Any(delimiter => EncloseCells(row, delimiter));

    private static bool EncloseCells(string row, char delimiter)
    {
        var withoutEscapes = row.Replace("\"\"", "", StringComparison.Ordinal);
        var parts = $"{delimiter}{withoutEscapes}{delimiter}".Split('"');
        var outside = parts.Where((_, index) => int.IsEvenInteger(index));
        var inside = parts.Where((_, index) => int.IsOddInteger(index));
        return int.IsOddInteger(parts.Length)
            && outside.All(text => LiesBetweenCells(text, delimiter))
            && !inside.Any(text => LiesBetweenDittoMarks(text, delimiter));
    }

    private static bool LiesBetweenCells(string text, char delimiter)
    {
        var unpadded = delimiter == ' ' ? text : text.Trim(' ');
        return unpadded.StartsWith(delimiter) && unpadded.EndsWith(delimiter);
    }

    /// <summary>A ditto mark is a cell by itself.</summary>
    private static bool LiesBetweenDittoMarks(string text, char delimiter)
    {
        bool EndsCell(char next) => next == delimiter || next is '\r' or '\n';
        return text.AsSpan().ContainsAny('\r', '\n') && EndsCell(text[0]) && EndsCell(text[^1]);
    }
}
