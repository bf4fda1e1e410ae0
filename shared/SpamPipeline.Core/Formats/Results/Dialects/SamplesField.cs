using System.Text.Json;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>One register alone: its samples, or Qiskit's BitArray.</summary>
internal sealed class SamplesField() : Dialect("samples", shape: null)
{
    public override bool ListsOnlyShots => true;

    public override bool Matches(JsonElement value, ResultDocument document) => RegisterReader.IsSampled(value);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        new RegisterReader(Name, document)
            .CircuitsOfOne(value)
            .Warned(UnusedFields.In(value, value.Has("samples") ? "samples" : "array", "num_bits"));
}
