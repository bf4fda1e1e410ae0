using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>Times in ISO 8601. One without an offset is UTC, whatever the machine's zone.</summary>
internal sealed partial class UtcTimeConverter : JsonConverter<DateTimeOffset>
{
    public static DateTimeOffset Parse(string text)
    {
        if (
            YearFirst().IsMatch(text)
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
        )
        {
            return time.ToUniversalTime();
        }

        throw new InvalidInputException(
            $"{Require.Quote(text)} is not an ISO 8601 time. Write the year first, as in 2026-01-05T06:00:00Z; "
                + $"other orders of day and month are ambiguous."
        );
    }

    public static string Format(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);

    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Parse(reader.GetString() ?? "");

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(Format(value));

    [GeneratedRegex(@"^\s*\d{4}-\d\d-\d\d")]
    private static partial Regex YearFirst();
}
