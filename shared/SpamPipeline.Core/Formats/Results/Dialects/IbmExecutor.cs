using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>IBM's executor result: for each item, a tensor of shots for each register.</summary>
internal sealed class IbmExecutor() : Dialect("ibmExecutor", "IBM's executor result")
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.Has("schema_version") && value.Field("data")?.First()?.HasObject("results") == true;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        value
            .Needed("data")
            .EnumerateArray()
            .SelectMany(item => FromItem(item, document))
            .Warned(UnusedFields.In(value, "schema_version", "data", "metadata", "passthrough_data", "semantic_role"));

    private IEnumerable<Func<Counts>> FromItem(JsonElement item, ResultDocument document) =>
        new RegisterReader(Name, document)
            .Circuits(item.Needed("results"))
            .Warned(UnusedFields.In(item, "results", "metadata"));
}
