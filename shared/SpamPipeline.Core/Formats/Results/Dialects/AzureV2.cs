using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>microsoft.quantum-results.v2: for each circuit, a histogram of counts beside its shots.</summary>
internal sealed class AzureV2() : Dialect("azureV2", "Azure Quantum's results v2")
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.Field("DataFormat")?.AsText() == "microsoft.quantum-results.v2" && value.HasList("Results");

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        value
            .Needed("Results")
            .EnumerateArray()
            .Select(Func<Counts> (result) => () => Read(result, document))
            .Warned(UnusedFields.In(value, "DataFormat", "Results"));

    private static string Outcome(JsonElement entry) =>
        entry.Field("Display")?.AsText() ?? entry.Needed("Outcome").GetRawText().ReplaceLineEndings(" ");

    private Counts Read(JsonElement result, ResultDocument document)
    {
        var entries = result
            .Needed("Histogram")
            .EnumerateArray()
            .Select(entry => (Outcome(entry), entry.Needed("Count")));
        return AzureHistogram.Read(entries, Name, document).Warned(UnusedFields.In(result, "Histogram", "Shots"));
    }
}
