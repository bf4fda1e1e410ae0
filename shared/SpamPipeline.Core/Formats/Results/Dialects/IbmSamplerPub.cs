using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>One circuit of SamplerV2, or its DataBin alone. Only a DataBin gives the registers' order.</summary>
internal sealed class IbmSamplerPub() : Dialect("ibmSampler", shape: null)
{
    /// <summary>The key of a sweep's id in a circuit's metadata. A sampler drops the circuit's name.</summary>
    private const string SweepLabel = "spampipeline";

    public static bool IsPub(JsonElement value)
    {
        if (value.Decoded().At("data") is not { } data || !data.IsObject() || data.IsEmpty())
            return false;
        return IsDataBin(data) || data.Fields().All(register => RegisterReader.IsSampled(register.Value.Decoded()));
    }

    public override bool ListsOnlyShots => true;

    public override bool Matches(JsonElement value, ResultDocument document) => IsDataBin(value) || IsPub(value);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        if (IsDataBin(value))
            return FromData(value, document).Change(Origins.InFixedOrder);
        var id = value.At("metadata", "circuit_metadata", SweepLabel, "id")?.AsText();
        return FromData(value.Needed("data").Decoded(), document)
            .Change(counts => counts.InFixedOrder().Named(id))
            .TwirledAsIn(value.Field("metadata"))
            .Warned(UnusedFields.In(value, "data", "metadata"));
    }

    private static bool IsDataBin(JsonElement value) => value.HasObject("fields") && value.Has("field_names");

    private IEnumerable<Func<Counts>> FromData(JsonElement data, ResultDocument document)
    {
        var reader = new RegisterReader(Name, document);
        if (!IsDataBin(data))
            return reader.Circuits(data);
        var names = Json.Read<string[]>(data.Needed("field_names"));
        return reader
            .Circuits(data.Needed("fields"), names, ordered: true)
            .Warned(UnusedFields.In(data, "fields", "field_names", "field_types", "shape"));
    }
}
