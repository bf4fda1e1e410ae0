using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A known shape inside a field such as data or results, as many services wrap their replies.</summary>
internal sealed class Envelope() : Dialect("envelope", shape: null)
{
    private static readonly string[] Names =
    [
        "results",
        "data",
        "fields",
        "records",
        "result",
        "resultData",
        "measurements",
        "memory",
    ];

    public override bool LooksInside => true;

    public override bool Matches(JsonElement value, ResultDocument document) => Content(value, document) is not null;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var field = Content(value, document)!;
        return document.Circuits(value.Needed(field)).Warned(UnusedFields.In(value, field));
    }

    private static string? Content(JsonElement value, ResultDocument document) =>
        Names.FirstOrDefault(name => value.Field(name) is { } content && document.DialectOf(content) is not null);
}
