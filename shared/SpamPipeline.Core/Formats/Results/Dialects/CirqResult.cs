using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A result as cirq.to_json writes it. Older versions call the records measurements.</summary>
internal sealed class CirqResult() : Dialect("cirq", "cirq.to_json")
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.Has("cirq_type") && (value.HasObject("records") || value.HasObject("measurements"));

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var records = value.HasObject("records") ? "records" : "measurements";
        return new RegisterReader(Name, document)
            .Circuits(value.Needed(records))
            .Warned(UnusedFields.In(value, records, "cirq_type", "params"));
    }
}
