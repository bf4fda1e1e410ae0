using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>
/// Finds the signs of twirling in the metadata of a sampler's job or circuit. The sampler has undone the flips.
/// </summary>
internal static class Twirling
{
    public static IEnumerable<Func<Counts>> TwirledAsIn(
        this IEnumerable<Func<Counts>> circuits,
        JsonElement? metadata
    ) => metadata is { } found ? circuits.Change(counts => Marked(counts, found)) : circuits;

    /// <summary>Randomizations and twirled spans do not say whether gates or measurements were twirled.</summary>
    private static Counts Marked(Counts counts, JsonElement metadata)
    {
        if (counts.Twirls is { HasMasks: true })
            return counts;
        var options = (metadata.Field("options") ?? metadata).Field("twirling");
        var enableMeasure = options?.Field("enable_measure")?.ValueKind;
        if (enableMeasure == JsonValueKind.False)
            return counts.With(twirls: null);

        var isStated = enableMeasure == JsonValueKind.True;
        var randomizations = Randomizations(metadata);
        if (!isStated && randomizations is null && !HasTwirledSpan(metadata))
            return counts;
        var twirls = Twirls.OfUnknownMasks with
        {
            Randomizations = counts.Twirls?.Randomizations ?? randomizations ?? Randomizations(options),
            IsAssumed = !isStated && counts.Twirls?.IsAssumed != false,
        };
        return counts.With(twirls);
    }

    private static int? Randomizations(JsonElement? part) =>
        part?.Field("num_randomizations") is { } field && CountsObject.Number(field) is >= 1 and var number
            ? (int)Math.Min((double)number, int.MaxValue)
            : null;

    private static bool HasTwirledSpan(JsonElement metadata) =>
        (metadata.At("execution", "execution_spans", "spans")?.Elements() ?? []).Any(IsTwirledSpan);

    private static bool IsTwirledSpan(JsonElement span) =>
        span.Field("__type__")?.AsText()?.StartsWith("TwirledSliceSpan", StringComparison.Ordinal) == true;
}
