using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Core.Measurements;

/// <summary>The shots of one mask, with its flips undone.</summary>
/// <param name="Mask">The bits that were flipped before measuring, packed as an outcome is.</param>
/// <param name="Outcomes">The outcomes.</param>
internal sealed record Twirl(ulong[] Mask, Outcomes Outcomes)
{
    public double Shots { get; } = Outcomes.Weights.Sum();

    public static Twirl Undoing(ulong[] mask, Outcomes asRead)
    {
        var undone = asRead.Packed.Select((word, index) => word ^ mask[index % mask.Length]);
        return new Twirl(mask, asRead with { Packed = [.. undone] });
    }

    /// <summary>Reads a mask that is written as the counts' keys are, and undoes it.</summary>
    public static Twirl Undoing(string mask, Counts asRead)
    {
        var digits = mask.Where(digit => !KeyStyle.IsSeparator(digit)).ToList();
        Require.That(
            digits.Count == asRead.Width && digits.All(digit => digit is '0' or '1'),
            $"The mask {Require.Quote(mask)} must have a 0 or 1 for each of the keys' {asRead.Width} bits."
        );
        Require.That(asRead.Twirls is null, "The counts of a mask are twirled already; give them as they were read.");
        var packed = new ulong[asRead.Outcomes.Words];
        foreach (var (index, digit) in digits.Index())
            Bits.Set(packed, asRead.Style.BitAt(index, asRead.Width), digit - '0');
        return Undoing(packed, asRead.Outcomes);
    }

    public Twirl Select(IReadOnlyList<int> bits)
    {
        var mask = new Outcomes(Outcomes.Width, Mask, [1]).Select(bits);
        return new Twirl(mask.Packed, Outcomes.Select(bits));
    }

    /// <summary>The same, for a mask that has other bits than the outcomes, and so only names the twirl.</summary>
    public Twirl SelectOutcomes(IReadOnlyList<int> bits) => new(Mask, Outcomes.Select(bits));
}

/// <summary>What is known of the masks behind counts whose measurements were twirled.</summary>
/// <param name="ByMask">Each mask's shots; empty if the masks are not known.</param>
internal sealed record Twirls(IReadOnlyList<Twirl> ByMask)
{
    public static Twirls OfUnknownMasks { get; } = new([]);

    /// <summary>For an analysis that does not allow for twirling.</summary>
    public static Warning NotAllowedFor { get; } =
        WarningCode.TwirledCounts.Saying(
            "The job was twirled. If its measurements were, each qubit's two errors are averaged in these counts, "
                + "and this analysis does not allow for that. Run the job without measurement twirling."
        );

    /// <summary>The number of random masks, if only that is known of them.</summary>
    public int? Randomizations { get; init; }

    /// <summary>Whether the input leaves open that only the gates were twirled.</summary>
    public bool IsAssumed { get; init; }

    /// <summary>The part of the masks' scatter that reaches their mean, if they are not on these bits.</summary>
    public double? Leak { get; init; }

    public bool HasMasks => ByMask.Count > 0;

    /// <summary>Averaged errors must not be stored as a qubit's own, nor be read through its detector.</summary>
    public static void RefuseMasks(Counts counts) =>
        Require.That(
            counts.Twirls is not { HasMasks: true },
            "The counts were measured with twirling, which averages each qubit's two errors, and cannot be used here. "
                + "Run the circuits without measurement twirling."
        );

    /// <summary>The shots of all the masks together.</summary>
    public static Counts Pool(IReadOnlyList<Twirl> byMask, KeyStyle style, long? shots = null)
    {
        Require.That(
            byMask.Count is > 0 and <= Limits.ExperimentCircuits,
            $"There are {byMask.Count} twirls; give 1 to {Limits.ExperimentCircuits:N0}."
        );
        var table = new OutcomeTable(byMask[0].Outcomes.Width);
        foreach (var outcomes in byMask.Select(twirl => twirl.Outcomes))
        {
            Require.That(
                outcomes.Width == table.Width,
                $"One twirl has {table.Width} bits and another {outcomes.Width}; all must measure the same bits."
            );
            for (var i = 0; i < outcomes.Count; i++)
                table.Add(outcomes[i], outcomes.Weights[i]);
        }

        // A mask's probabilities were scaled to its shots, so they need not be whole.
        var pooled = table.ToOutcomes();
        var total = (long)Math.Round(pooled.Weights.Sum());
        Require.That(shots is null || shots == total, $"shots is {shots}, but the twirls' counts sum to {total}.");
        if (!pooled.Weights.All(double.IsInteger))
            pooled = pooled with { Weights = Array.ConvertAll(pooled.Weights, weight => weight / total) };
        return new Counts(pooled, style, total).With(new Twirls(byMask));
    }

    /// <summary>The share of the shots in which a bit was flipped; a half if the masks are not known.</summary>
    public double FlippedShare(int bit) =>
        HasMasks
            ? ByMask.Sum(twirl => twirl.Shots * Bits.Get(twirl.Mask, bit)) / ByMask.Sum(twirl => twirl.Shots)
            : 0.5;

    public Twirls Select(IReadOnlyList<int> bits) =>
        this with
        {
            ByMask = [.. ByMask.Select(twirl => Leak is null ? twirl.Select(bits) : twirl.SelectOutcomes(bits))],
        };
}
