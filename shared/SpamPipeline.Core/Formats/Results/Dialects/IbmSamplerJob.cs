using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A whole job of SamplerV2: pub_results as RuntimeEncoder writes it, or results in plain JSON.</summary>
internal sealed class IbmSamplerJob() : Dialect("ibmSampler", "IBM's sampler result")
{
    public override bool ListsOnlyShots => true;

    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.HasList("pub_results") || (value.Field("results")?.First() is { } first && IbmSamplerPub.IsPub(first));

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var pubs = value.HasList("pub_results") ? "pub_results" : "results";
        return document
            .Circuits(value.Needed(pubs))
            .TwirledAsIn(value.Field("metadata"))
            .Warned(UnusedFields.In(value, pubs, "metadata"));
    }
}
