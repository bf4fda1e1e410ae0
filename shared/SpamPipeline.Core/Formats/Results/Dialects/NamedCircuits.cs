using System.Text.Json;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>An object from circuits' names to their counts. The circuits are numbered in its order.</summary>
internal sealed class NamedCircuits() : Dialect("namedCircuits", "circuits by name or in a list")
{
    public override bool LooksInside => true;

    public override bool Matches(JsonElement value, ResultDocument document)
    {
        var entries = Entries(value).ToList();
        return entries.Count > 0 && entries.All(entry => IsCircuit(entry.Value, document));
    }

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        Entries(value)
            .SelectMany(entry => document.Circuits(entry.Value).Change(counts => counts.Named(entry.Name)))
            .Warned(UnusedFields.In(value, [.. Entries(value).Select(entry => entry.Name)]));

    private static IEnumerable<JsonProperty> Entries(JsonElement value) =>
        value.Fields().Where(field => field.Value.IsObject() && !IsAboutJob(field));

    private static bool IsAboutJob(JsonProperty field) => field.Name is "metadata";

    /// <summary>Looks one level down only, or nested objects would each be searched many times over.</summary>
    private static bool IsCircuit(JsonElement value, ResultDocument document) =>
        KnownDialects.All.Any(dialect => !dialect.LooksInside && dialect.Matches(value, document));
}
