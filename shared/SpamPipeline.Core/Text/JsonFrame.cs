using System.Text;
using System.Text.Json;

namespace SpamPipeline.Core.Text;

/// <summary>A data frame as pandas' to_json writes it. Its meaning is that of the same frame's to_csv.</summary>
/// <param name="Headings">The names of its columns.</param>
/// <param name="Index">The label of each row; null if it has none.</param>
/// <param name="Rows">Its cells, row by row.</param>
internal sealed record JsonFrame(string[] Headings, string[]? Index, IEnumerable<JsonElement[]> Rows)
{
    /// <summary>The orients split and table, which say that they are frames.</summary>
    public static JsonFrame? Declared(JsonElement value)
    {
        if (value.Field("data") is not { ValueKind: JsonValueKind.Array } data)
            return null;
        if (value.Field("schema")?.Field("fields") is not null)
            return Records(data)?.WithoutNameOfIndex();
        var index = value.Field("index") is { } labels && IsFlatList(labels) ? Texts(labels) : null;
        if (index is not null && index.Length != data.GetArrayLength())
            return null;
        if (value.Field("columns") is { } columns && IsFlatList(columns))
            return Lists(data, Texts(columns), index);
        var isSeries = index is not null && value.TryGetProperty("name", out _) && IsFlatList(data);
        return isSeries
            ? new([Text(value.GetProperty("name"), "0")], index, data.EnumerateArray().Select(Alone))
            : null;
    }

    /// <summary>The orient records: a list of rows that each name their cells.</summary>
    public static JsonFrame? Records(JsonElement value) =>
        value.First()?.ValueKind == JsonValueKind.Object ? Named([.. value.EnumerateArray()], index: null) : null;

    /// <summary>The orient index: such rows under their labels.</summary>
    public static JsonFrame? ByIndex(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? Named(Values(value), Names(value)) : null;

    /// <summary>The orient columns, or a list for each column.</summary>
    public static JsonFrame? ByColumn(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Object || Values(value) is not [var first, ..] columns)
            return null;
        var transposed = IsFlatList(first) ? Lists(columns, Array.ConvertAll(Values(first), _ => "")) : ByIndex(value);
        if (transposed is null)
            return null;
        return new JsonFrame(Names(value), IsFlatList(first) ? null : transposed.Headings, transposed.Columns());
    }

    /// <summary>The orient values: rows that are lists, under headings from elsewhere.</summary>
    public static JsonFrame? Lists(JsonElement rows, string[] headings, string[]? index = null) =>
        Lists(Values(rows), headings) is { } frame ? frame with { Index = index } : null;

    public ReadOnlyMemory<byte> ToCsv()
    {
        var table = new StringBuilder();
        WriteLine(Index is null ? Headings : Headings.Prepend(""));
        foreach (var (number, row) in Rows.Index())
        {
            var cells = row.Select(cell => Text(cell));
            WriteLine(Index is null ? cells : cells.Prepend(Index[number]));
        }

        return Encoding.UTF8.GetBytes(table.ToString());

        void WriteLine(IEnumerable<string> cells) => table.AppendJoin(',', cells.Select(Quoted)).Append('\n');
    }

    private static JsonFrame? Lists(JsonElement[] rows, string[] headings)
    {
        var areFull = rows.All(row => IsFlatList(row) && row.GetArrayLength() == headings.Length);
        return areFull ? new JsonFrame(headings, null, rows.Select(Values)) : null;
    }

    /// <summary>Null unless all rows have the same names, in any order, and a plain value for each.</summary>
    private static JsonFrame? Named(JsonElement[] rows, string[]? index)
    {
        if (rows is not [{ ValueKind: JsonValueKind.Object } first, ..] || first.GetPropertyCount() == 0)
            return null;
        var headings = Names(first);
        var columnOf = headings
            .Index()
            .DistinctBy(name => name.Item)
            .ToDictionary(name => name.Item, name => name.Index);
        return rows.All(IsFull) ? new JsonFrame(headings, index, rows.Select(InOrder)) : null;

        bool IsFull(JsonElement row) =>
            row.ValueKind == JsonValueKind.Object
            && row.GetPropertyCount() == headings.Length
            && row.EnumerateObject().All(cell => IsCell(cell.Value) && columnOf.ContainsKey(cell.Name));

        JsonElement[] InOrder(JsonElement row)
        {
            var cells = new JsonElement[headings.Length];
            foreach (var cell in row.EnumerateObject())
                cells[columnOf[cell.Name]] = cell.Value;
            return cells;
        }
    }

    private static bool IsCell(JsonElement value) =>
        value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array);

    private static bool IsFlatList(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array && value.EnumerateArray().All(IsCell);

    private static JsonElement[] Alone(JsonElement cell) => [cell];

    private static string[] Names(JsonElement value) => [.. value.EnumerateObject().Select(field => field.Name)];

    private static JsonElement[] Values(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array
            ? [.. value.EnumerateArray()]
            : [.. value.EnumerateObject().Select(field => field.Value)];

    private static string[] Texts(JsonElement list) => [.. list.EnumerateArray().Select(cell => Text(cell))];

    private static string Text(JsonElement cell, string forNull = "") =>
        cell.ValueKind == JsonValueKind.Null ? forNull : cell.ToString();

    private static string Quoted(string cell) =>
        cell.All(char.IsAsciiLetterOrDigit) ? cell : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>The orient table calls an index without a name index, where to_csv leaves its heading empty.</summary>
    private JsonFrame WithoutNameOfIndex() =>
        Headings is ["index", .. var others] ? this with { Headings = ["", .. others] } : this;

    private IEnumerable<JsonElement[]> Columns()
    {
        var rows = Rows.ToArray();
        for (var column = 0; column < Headings.Length; column++)
            yield return Array.ConvertAll(rows, row => row[column]);
    }
}
