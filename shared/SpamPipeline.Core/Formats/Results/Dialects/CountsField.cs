using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>Counts in a field of that name, perhaps beside their shots.</summary>
internal sealed class CountsField() : Dialect("counts", shape: null)
{
    public override bool Matches(JsonElement value, ResultDocument document) => value.Field(Name)?.IsScalar() == false;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var counts = value.Needed(Name);

        // Beside several circuits, shots could be each one's or their total.
        var isOneCircuit = CountsObject.IsFlat(counts) || NumberList.Of(counts, document.Width) is not null;
        var hasShotCount = value.Field("shots")?.IsScalar() == true;
        var inner = isOneCircuit && hasShotCount ? document.WithShotsOf(value) : document;
        var name = isOneCircuit ? value.Field("name")?.AsText() : null;
        return inner.Circuits(counts).Change(read => read.Named(name)).Warned(UnusedFields.In(value, Name));
    }
}
