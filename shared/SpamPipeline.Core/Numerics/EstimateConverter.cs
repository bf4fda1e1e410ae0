using System.Text.Json;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Numerics;

/// <summary>An estimate as an object, or as a bare number when its error is unknown.</summary>
internal sealed class EstimateConverter : JsonConverter<Estimate>
{
    public override Estimate Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.Number)
            return new Estimate(FiniteNumberConverter.Read(ref reader));
        try
        {
            var fields = JsonSerializer.Deserialize<Fields>(ref reader, options)!;
            return new Estimate(fields.Value, fields.StdError)
            {
                Lower = fields.Lower,
                Upper = fields.Upper,
                AtBoundary = fields.AtBoundary ?? false,
                MeasuredAt = fields.MeasuredAt,
            };
        }
        catch (JsonException error)
        {
            throw new JsonException(
                "it must be a number, or an object with value and optionally stdError, lower and upper.",
                error
            );
        }
    }

    public override void Write(Utf8JsonWriter writer, Estimate value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(
            writer,
            new Fields(
                value.Value,
                value.StdError,
                value.Lower,
                value.Upper,
                value.AtBoundary ? true : null,
                value.MeasuredAt
            ),
            options
        );

    private sealed record Fields(
        double Value,
        double? StdError = null,
        double? Lower = null,
        double? Upper = null,
        bool? AtBoundary = null,
        DateTimeOffset? MeasuredAt = null
    );
}
