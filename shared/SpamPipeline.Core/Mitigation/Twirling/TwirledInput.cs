using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>Settles whether counts are twirled, from the caller's word and the input's, and what is doubtful.</summary>
internal static class TwirledInput
{
    /// <summary>What messages call the reference.</summary>
    public const string ReferencePlace = "The reference";

    private static readonly Warning Assumed = WarningCode.TwirledCounts.Saying(
        "The job was twirled, and its document does not say whether its measurements were or only its gates. "
            + "They were taken as twirled. Set twirled to true to confirm that, or to false if enable_measure was off."
    );

    private static readonly Warning AssumedOfReference = WarningCode.TwirledCounts.Saying(
        "The reference does not say that it was twirled, and was taken as twirled with its flips undone. "
            + "An empty circuit that ran without masks gives wrong values. "
            + "Give the reference as twirls, or set twirled to true to confirm."
    );

    private static readonly Warning AssumedOfFlipped = WarningCode.TwirledCounts.Saying(
        "A flipped circuit does not say that it was twirled, and was taken as twirled like the counts. "
            + "If it ran without masks, the values are wrong. Set twirled to true to confirm."
    );

    private static readonly Warning UnseenScatter = WarningCode.MaskScatter.Saying(
        "The document does not give its random masks, so the error bars lack the scatter between them. "
            + "Give twirls with balanced masks, or take a new mask for every few shots."
    );

    public static Counts Settle(Counts counts, MitigationOptions options)
    {
        var settled = options.Twirled switch
        {
            true => counts.With((counts.Twirls ?? Twirls.OfUnknownMasks) with { IsAssumed = false }),
            false => Denied(counts),
            null => counts,
        };
        Require.That(
            options.Reference is null || settled.Twirls is not null,
            "A reference corrects only twirled counts. Give twirls, or set twirled if the flips are undone already."
        );
        return settled;
    }

    /// <summary>The reference's bits that are kept. It is twirled as the counts are.</summary>
    public static Counts? Reference(MitigationOptions options, QubitMap qubits)
    {
        if (options.Reference is not { } reference)
            return null;
        var twirls = reference.Twirls ?? Twirls.OfUnknownMasks with { IsAssumed = true };
        var settled = options.Twirled == true ? twirls with { IsAssumed = false } : twirls;
        return Require.Within(ReferencePlace, () => qubits.Keep(reference.With(settled)));
    }

    /// <summary>Replaces the readers' warnings of twirling with those that still hold.</summary>
    /// <param name="ofReaders">The warnings of reading the circuits.</param>
    /// <param name="kept">The counts of the bits that are kept.</param>
    /// <param name="options">The options, with the reference on those bits.</param>
    /// <param name="qubits">The bits that are kept.</param>
    public static IEnumerable<Warning> Review(
        IEnumerable<Warning> ofReaders,
        Counts kept,
        MitigationOptions options,
        QubitMap qubits
    )
    {
        if (kept.Twirls is not { } twirls)
            return ofReaders;
        var warnings = ofReaders.Where(warning => !warning.Is(WarningCode.TwirledCounts)).ToList();
        if (options.Method == MitigationMethod.Pauli)
            return [.. warnings, Twirls.NotAllowedFor];
        if (twirls.IsAssumed)
            warnings.Add(Assumed);
        warnings.AddRange(OfMasks(twirls, "the counts"));
        if (HasPlainFlipped(options))
            warnings.Add(AssumedOfFlipped);
        if (options.Reference?.Twirls is not { } ofReference)
            return warnings;
        if (ofReference.IsAssumed && !twirls.IsAssumed)
            warnings.Add(AssumedOfReference);
        warnings.AddRange(OfMasks(ofReference, "the reference"));
        if ((twirls.Randomizations ?? ofReference.Randomizations) is not null)
            warnings.Add(UnseenScatter);
        return warnings;

        IEnumerable<Warning> OfMasks(Twirls masks, string subject) =>
            masks.HasMasks ? new MaskBalance(masks, kept.Width).Warnings(subject, qubits.KeptBits) : [];
    }

    private static bool HasPlainFlipped(MitigationOptions options)
    {
        var usesFlipped = options.Method is null or MitigationMethod.Separate;
        var isConfirmed = options.Twirled == true;
        return usesFlipped && !isConfirmed && options.Flipped.Any(circuit => circuit.Counts.Twirls is null);
    }

    private static Counts Denied(Counts counts)
    {
        Require.That(
            counts.Twirls is not { HasMasks: true },
            "twirled is false, but the counts come with their masks. Leave twirled out."
        );
        return counts.Untwirled();
    }
}
