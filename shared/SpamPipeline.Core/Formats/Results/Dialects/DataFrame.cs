using System.Text.Json;
using SpamPipeline.Core.Formats.Results.Plain;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A table of counts or shots from pandas' to_json, where it cannot be a list of circuits.</summary>
internal sealed class DataFrame() : Dialect("dataFrame", "pandas' to_json")
{
    /// <summary>Labels that count 0, 1, 2 cannot be the outcomes of one bit.</summary>
    private const int RowsThatShowAnIndex = 3;

    public override bool Matches(JsonElement value, ResultDocument document) =>
        Find(value, document.Format) is not null;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var table = new TextFile(Find(value, document.Format)!.ToCsv(), document.Width, document.Format);
        return TextDialects.OpenTable(table)
            ?? throw new InvalidInputException(
                "The data frame holds no counts or shots. Name its columns outcome and count, "
                    + "or give it a row for each shot and a column for each bit."
            );
    }

    private static JsonFrame? Find(JsonElement value, CountsFormat format)
    {
        if (value.First() is { } first)
            return HasNames(first, format) ? JsonFrame.Records(value) : Pairs(value, first);
        if (JsonFrame.Declared(value) is { } declared)
            return declared;
        if (HasNames(value, format))
            return NamesCounts(value) || NumbersShots(value, format) ? JsonFrame.ByColumn(value) : null;
        var areRows = value.Fields().Take(1).Any(row => HasNames(row.Value, format));
        return areRows ? JsonFrame.ByIndex(value) : null;
    }

    private static bool HasNames(JsonElement value, CountsFormat format) =>
        !value.Fields().Any(field => CountsObject.ResemblesKey(field.Name, format))
        && !value.Fields().All(UnusedFields.IsBookkeeping);

    private static bool NamesCounts(JsonElement columns) =>
        columns.Fields().Any(column => CountsTable.NamesCount(column.Name))
        && columns.Fields().Any(column => CountsTable.NamesOutcome(column.Name));

    /// <summary>With a radix, or with counts above 1, the labels are outcomes and the columns are circuits.</summary>
    private static bool NumbersShots(JsonElement columns, CountsFormat format) =>
        format.Radix is null && columns.Fields().All(column => IsColumnOfShots(column.Value));

    private static bool IsColumnOfShots(JsonElement column) =>
        column.IsObject()
        && column.GetPropertyCount() >= RowsThatShowAnIndex
        && Cells.CountUp(column.Fields().Select(cell => cell.Name))
        && column.Fields().All(cell => cell.Value.AsText() is not null || Cells.IsBit(cell.Value.GetRawText()));

    /// <summary>The orient values has no headings, so only a key in quotes beside a number shows it.</summary>
    private static JsonFrame? Pairs(JsonElement rows, JsonElement first)
    {
        var isPair = first.IsList() && first.GetArrayLength() == 2;
        var isKeyAndCount = isPair && first[0].AsText() is not null && first[1].ValueKind == JsonValueKind.Number;
        return isKeyAndCount ? JsonFrame.Lists(rows, ["outcome", "count"]) : null;
    }
}
