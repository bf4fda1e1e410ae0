using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A list of objects, each of them one circuit or several.</summary>
internal sealed class CircuitList() : Dialect("circuits", shape: null)
{
    public override bool Matches(JsonElement value, ResultDocument document) => value.First()?.IsObject() == true;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        value.EnumerateArray().SelectMany(document.Circuits);
}
