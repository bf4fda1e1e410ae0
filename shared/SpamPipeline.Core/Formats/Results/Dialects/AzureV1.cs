using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>microsoft.quantum-results.v1: one list in which outcomes and their probabilities alternate.</summary>
internal sealed class AzureV1() : Dialect("azureV1", "Azure Quantum's results v1")
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.Field("Histogram")?.First()?.ValueKind == JsonValueKind.String;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    private Counts Read(JsonElement result, ResultDocument document)
    {
        var histogram = result.Needed("Histogram");
        Require.That(histogram.GetArrayLength() % 2 == 0, "The Histogram's last outcome lacks its probability.");
        var entries = histogram.EnumerateArray().Chunk(2).Select(pair => (pair[0].GetString() ?? "", pair[1]));
        var withShots = document.WithShotsOf(result);
        return AzureHistogram
            .Read(entries, Name, withShots)
            .FromProbabilities(withShots.Format)
            .Warned(UnusedFields.In(result, "Histogram", "DataFormat"));
    }
}
