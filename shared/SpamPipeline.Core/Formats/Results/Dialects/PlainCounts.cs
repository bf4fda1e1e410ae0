using System.Text.Json;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>An object from outcomes to counts or probabilities.</summary>
internal sealed class PlainCounts() : Dialect("counts", "counts by outcome")
{
    public override bool Matches(JsonElement value, ResultDocument document)
    {
        if (!CountsObject.IsFlat(value))
            return false;
        return value.IsEmpty() || value.Fields().Any(entry => CountsObject.ResemblesKey(entry.Name, document.Format));
    }

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => CountsObject.Read(value, Name, document.Width, document.Format)];
}
