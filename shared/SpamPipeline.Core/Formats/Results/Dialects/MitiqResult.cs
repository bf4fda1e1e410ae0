using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>Mitiq's MeasurementResult.to_dict. Position k of a key belongs to qubit_indices[k].</summary>
internal sealed class MitiqResult() : Dialect("mitiq", "Mitiq's MeasurementResult")
{
    private const string Indices = "qubit_indices";

    public override bool Matches(JsonElement value, ResultDocument document) => value.Has("nqubits") && value.HasList(Indices) && value.HasObject("counts");

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) => [() => Read(value, document)];

    private Counts Read(JsonElement result, ResultDocument document) =>
        CountsObject
            .ReadInOrder(result.Needed("counts"), Name, document.WithShotsOf(result), BitOrder.Left)
            .Labelled(Json.Read<int[]>(result.Needed(Indices)), Indices, document)
            .Warned(UnusedFields.In(result, "nqubits", Indices, "counts"));
}
