using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>Mitiq's MeasurementResult.to_dict. Position k of a key belongs to qubit_indices[k].</summary>
internal sealed class MitiqResult() : Dialect("mitiq", "Mitiq's MeasurementResult")
{
    private const string Indices = "qubit_indices";

    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.Declares("nqubits") && value.Declares(Indices) && value.HasObject("counts");

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    private Counts Read(JsonElement result, ResultDocument document)
    {
        var counts = CountsObject
            .ReadInOrder(result.Needed("counts"), Name, document.WithShotsOf(result), BitOrder.Left)
            .Warned(UnusedFields.In(result, "nqubits", Indices, "counts"));
        if (result.Field(Indices) is not { } listed)
            return counts;

        // Mitiq counts from 0 when it is told no qubits, so that list cannot contradict the caller's.
        var indices = Require.Within(Indices, () => Json.Read<int[]>(listed));
        var areDefault = indices.SequenceEqual(Enumerable.Range(0, counts.Width));
        return areDefault && document.Width is not null ? counts : counts.Labelled(indices, Indices, document);
    }
}
