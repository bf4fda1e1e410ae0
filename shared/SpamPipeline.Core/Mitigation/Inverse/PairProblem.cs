using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>An outcome, by its place among those observed, and the factor that it has gathered.</summary>
internal readonly record struct PairEntry(int Index, double Weight);

/// <summary>Sum the kernel over these sources, for each of these targets, on the bits from the first one on.</summary>
internal readonly record struct PairProblem(Memory<PairEntry> Sources, Memory<PairEntry> Targets, int FirstBit)
{
    public int Size => Sources.IsEmpty || Targets.IsEmpty ? 0 : Sources.Length + Targets.Length;

    /// <summary>Every outcome as a source, weighted by its shots, and as a target.</summary>
    public static PairProblem Whole(Outcomes observed, Scratch<PairEntry> scratch)
    {
        var sources = scratch.Take(observed.Count);
        var targets = scratch.Take(observed.Count);
        for (var i = 0; i < observed.Count; i++)
        {
            sources[i] = new PairEntry(i, observed.Weights[i]);
            targets[i] = new PairEntry(i, 1);
        }

        return new PairProblem(sources.AsMemory(0, observed.Count), targets.AsMemory(0, observed.Count), FirstBit: 0);
    }
}
