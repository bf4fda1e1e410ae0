using System.Globalization;

namespace SpamPipeline.Core.Text;

/// <summary>One row of a table.</summary>
/// <param name="Line">The line on which it ends.</param>
/// <param name="Cells">Its cells, up to the last that is not empty.</param>
internal sealed record CsvRow(int Line, string[] Cells)
{
    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = "," };

    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    /// <summary>
    /// The column with the first of these names that the header has, ignoring case, spaces and punctuation; or -1.
    /// </summary>
    public int Column(params string[] names)
    {
        var plain = Array.ConvertAll(Cells, PlainName);
        var name = Array.Find(names, plain.Contains);
        Require.That(plain.Count(cell => cell == name) <= 1, $"Line {Line} has two columns named {name}; keep one.");
        return Array.IndexOf(plain, name);
    }

    public bool HasColumn(params string[] names) => Column(names) >= 0;

    /// <summary>A cell's number, or null if it is empty.</summary>
    public double? Number(int column) => NumberIn(this[column]);

    /// <inheritdoc cref="Number"/>
    public static double? NumberIn(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty)
            return null;
        if (TryNumber(cell.TrimEnd('%'), out var value))
            return cell.EndsWith('%') ? value / 100 : value;
        TextInput.RequireIntact(cell);
        throw new InvalidInputException($"{Require.Quote(cell.ToString())} is not a number.");
    }

    /// <summary>Reads a finite number, with a decimal point or a decimal comma.</summary>
    public static bool TryNumber(ReadOnlySpan<char> cell, out double value)
    {
        var notation = cell.Contains(',') ? DecimalComma : NumberFormatInfo.InvariantInfo;
        return double.TryParse(cell, NumberStyles.Float, notation, out value) && double.IsFinite(value);
    }

    /// <summary>Puts the line's number before any fault found in it.</summary>
    public void Within(Action read) => Require.Within($"Line {Line}", read);

    /// <summary>A heading without its case, spaces and punctuation.</summary>
    public static string PlainName(string cell) =>
        string.Concat(cell.Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant();
}
