using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>The layer that Qiskit's RuntimeEncoder puts around each Python object.</summary>
internal sealed class EncodedObject() : Dialect("encoded", shape: null)
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.Field("__value__")?.IsScalar() == false;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        document.Circuits(value.Decoded()).Warned(UnusedFields.In(value, "__type__", "__value__"));
}
