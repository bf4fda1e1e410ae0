namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>An outcome, by its place among those observed, and the factor that it has gathered.</summary>
internal readonly record struct PairEntry(int Index, double Weight);

/// <summary>Sum the kernel over these sources, for each of these targets, on the bits from the first one on.</summary>
internal readonly record struct PairProblem(Memory<PairEntry> Sources, Memory<PairEntry> Targets, int FirstBit)
{
    public int Size => Sources.IsEmpty || Targets.IsEmpty ? 0 : Sources.Length + Targets.Length;

    /// <summary>On all bits, with each source weighted by its shots.</summary>
    public static PairProblem Whole(int[] sources, int[] targets, double[] shots, Scratch<PairEntry> scratch)
    {
        var ofSources = scratch.Take(sources.Length);
        var ofTargets = scratch.Take(targets.Length);
        for (var i = 0; i < sources.Length; i++)
            ofSources[i] = new PairEntry(sources[i], shots[sources[i]]);
        for (var i = 0; i < targets.Length; i++)
            ofTargets[i] = new PairEntry(targets[i], 1);
        return new PairProblem(
            ofSources.AsMemory(0, sources.Length),
            ofTargets.AsMemory(0, targets.Length),
            FirstBit: 0
        );
    }
}
