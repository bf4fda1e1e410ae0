using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>Finds the signs of twirling in the metadata of a sampler's job or circuit.</summary>
internal static class Twirling
{
    private static readonly Warning Twirled = new(
        "twirledCounts",
        "The job was twirled. If its measurements were, each qubit's two errors are averaged in these counts, "
            + "and a calibration taken without twirling biases the result. Run the job with enable_measure off."
    );

    public static Warning[] Warnings(JsonElement? metadata) => metadata is { } found && Shows(found) ? [Twirled] : [];

    /// <summary>Randomizations and twirled spans do not say whether gates or measurements were twirled.</summary>
    private static bool Shows(JsonElement metadata)
    {
        var options = metadata.Field("options") ?? metadata;
        if (options.At("twirling", "enable_measure")?.ValueKind == JsonValueKind.True)
            return true;
        if (metadata.Field("num_randomizations") is { } randomizations && CountsObject.Number(randomizations) > 0)
            return true;
        var spans = metadata.At("execution", "execution_spans", "spans")?.Elements() ?? [];
        return spans.Any(IsTwirledSpan);
    }

    private static bool IsTwirledSpan(JsonElement span) =>
        span.Field("__type__")?.AsText()?.StartsWith("TwirledSliceSpan", StringComparison.Ordinal) == true;
}
