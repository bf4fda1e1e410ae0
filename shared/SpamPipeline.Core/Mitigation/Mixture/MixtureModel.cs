using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Each shot comes from a centre, which is a frequent true outcome, or from a background, and is then misread. This is
/// the part that stays the same while centres come and go.
/// </summary>
internal sealed class MixtureModel
{
    public MixtureModel(Outcomes reads, Misreads misreads)
    {
        Reads = reads;
        Misreads = misreads;
        Background = new Background(reads, misreads);
        OfBackground = new double[reads.Count];
        for (var read = 0; read < reads.Count; read++)
        {
            OfBackground[read] = Background.Chance(reads[read]);
            Shots += reads.Weights[read];
        }
    }

    public Outcomes Reads { get; }

    public double Shots { get; }

    public Misreads Misreads { get; }

    public Background Background { get; }

    /// <summary>The chance of each reading, for a shot of the background.</summary>
    public double[] OfBackground { get; }

    /// <summary>The likeliest true outcome of some shots of one centre.</summary>
    /// <param name="guess">Any outcome.</param>
    /// <param name="flips">For each bit, how many of the shots read otherwise than the guess.</param>
    /// <param name="shots">How many there are.</param>
    public ulong[] Majority(ReadOnlySpan<ulong> guess, double[] flips, double shots)
    {
        var majority = guess.ToArray();
        for (var bit = 0; bit < flips.Length; bit++)
        {
            if (flips[bit] == 0)
                continue;

            // Each vote counts by how reliable that reading is, so a tie goes against the commoner error.
            var own = Bits.Get(guess, bit);
            double Vote(int read) => Math.Log(Misreads.Chance(bit, 1 - own, read) / Misreads.Chance(bit, own, read));
            var prior = Math.Log(Background.Chance(bit, 1 - own) / Background.Chance(bit, own));
            if (prior + flips[bit] * Vote(1 - own) + (shots - flips[bit]) * Vote(own) > 0)
                Bits.Flip(majority, bit);
        }

        return majority;
    }
}
