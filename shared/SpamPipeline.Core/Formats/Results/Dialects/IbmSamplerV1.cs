using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>SamplerV1's quasi-probabilities. They are refused, since IBM mitigated them by default.</summary>
internal sealed class IbmSamplerV1() : Dialect("ibmSamplerV1", shape: null)
{
    public override bool Matches(JsonElement value, ResultDocument document) => value.Has("quasi_dists");

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var metadata = value.Field("metadata")?.First();
        var isMitigated = metadata?.Has("readout_mitigation_overhead") == true;
        var state = isMitigated ? "are already mitigated, as its metadata shows" : "may already be mitigated";
        throw new InvalidInputException(
            $"This is a SamplerV1 result, whose quasi_dists {state}. Mitigating twice gives wrong numbers. "
                + $"From a job run with resilience_level 0, give one entry of quasi_dists as the counts, "
                + $"and set {OptionsFor(value.Needed("quasi_dists").First(), document.Width)}."
        );
    }

    private static string OptionsFor(JsonElement? distribution, int? width)
    {
        const string Shots = "shots to that entry's in the metadata";
        if (distribution is not { } keys || CountsObject.HasBitStrings(keys, width))
            return Shots;
        var areHex = keys.Fields().All(entry => entry.Name is ['0', 'x', ..]);
        return areHex ? Shots : $"radix to decimal, bitOrder to right, and {Shots}";
    }
}
