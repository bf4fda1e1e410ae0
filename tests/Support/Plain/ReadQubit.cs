using MathNet.Numerics.Distributions;

namespace SpamPipeline.Testing;

/// <summary>A qubit read four times around an X, as a sum over histories. It shares no product code.</summary>
internal sealed record ReadQubit(double Preparation)
{
    private const int Reads = 4;
    private const int Leaked = 2;

    public double Misread0 { get; init; } = 0.006;

    public double Misread1 { get; init; } = 0.008;

    public double Excitation { get; init; } = 3e-4;

    public double Relaxation { get; init; } = 0.018;

    /// <summary>The share of the first read's back-action that comes before it looks.</summary>
    public double Early { get; init; }

    public double Leakage { get; init; }

    public double LeakedReadsOne { get; init; } = 0.5;

    public double StartsLeaked { get; init; }

    /// <summary>The chance that a read leaves a leaked qubit in 1.</summary>
    public double LeakedRelaxation { get; init; }

    public double Memory { get; init; }

    /// <summary>The chance that the X between the middle reads does nothing; 1 for a circuit that has none.</summary>
    public double FlipError { get; init; }

    /// <summary>The chance of each pattern, whose lowest bit is the first read.</summary>
    public double[] Patterns(int asked)
    {
        var one = asked == 0 ? Preparation : 1 - Preparation;
        one += Early * ((1 - one) * Excitation - one * Relaxation);
        double[] start = [(1 - StartsLeaked) * (1 - one), (1 - StartsLeaked) * one, StartsLeaked];
        var patterns = new double[1 << Reads];
        for (var state = 0; state < start.Length; state++)
            Walk(patterns, state, read: 0, pattern: 0, start[state]);
        return patterns;
    }

    /// <summary>Draws the patterns' counts after 0 and then after 1, afresh for each seed.</summary>
    public Func<int, double[]> Sampler(int shots)
    {
        double[][] patterns = [Patterns(0), Patterns(1)];
        return seed =>
        {
            var random = new Random(seed);
            return [.. patterns.SelectMany(chances => Draw(chances, shots, random))];
        };
    }

    /// <summary>Skips from one unusual shot to the next, since most shots give the likeliest pattern.</summary>
    private static double[] Draw(double[] chances, int shots, Random random)
    {
        var usual = Array.IndexOf(chances, chances.Max());
        var others = chances.Select((chance, pattern) => pattern == usual ? 0 : chance).ToArray();
        var counts = new double[chances.Length];
        if (others.Sum() > 0)
        {
            var unusual = new Categorical(others, random);
            double Gap() => Math.Floor(Math.Log(1 - random.NextDouble()) / Math.Log(chances[usual])) + 1;
            for (var shot = Gap(); shot <= shots; shot += Gap())
                counts[unusual.Sample()]++;
        }

        counts[usual] = shots - counts.Sum();
        return counts;
    }

    private void Walk(double[] patterns, int state, int read, int pattern, double chance)
    {
        if (read == Reads)
        {
            patterns[pattern] += chance;
            return;
        }

        double[] readsOne = [Misread0, 1 - Misread1, LeakedReadsOne];
        var one = read == 0 ? readsOne[state] : (1 - Memory) * readsOne[state] + Memory * (pattern >> (read - 1));
        double[] next = state switch
        {
            0 => [1 - Excitation, Excitation, 0],
            Leaked => [0, LeakedRelaxation, 1 - LeakedRelaxation],
            _ => [(1 - Leakage) * Relaxation, (1 - Leakage) * (1 - Relaxation), Leakage],
        };
        if (read == 1)
            next = [double.Lerp(next[1], next[0], FlipError), double.Lerp(next[0], next[1], FlipError), next[Leaked]];
        foreach (var (to, move) in next.Index().Where(each => each.Item > 0))
        {
            Walk(patterns, to, read + 1, pattern, chance * move * (1 - one));
            Walk(patterns, to, read + 1, pattern | 1 << read, chance * move * one);
        }
    }
}
