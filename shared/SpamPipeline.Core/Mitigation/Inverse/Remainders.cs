namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// The smaller problems that splitting one leaves: one for each bit, and for each state of each cluster. The storage
/// can be filled again.
/// </summary>
internal sealed class Remainders(int width, ClusterKernel? clusters, Scratch<PairEntry> scratch)
{
    public BitBuckets Sources { get; } = new(width, scratch);

    public BitBuckets Targets { get; } = new(width, scratch);

    public bool HasPairsAt(int bit) => Sources.Has(bit) && Targets.Has(bit);

    /// <summary>The problem on the later bits, among the outcomes that leave the centre at this one.</summary>
    public PairProblem At(int bit) => new(Sources[bit], Targets[bit], FirstBit: After(bit));

    private int After(int bit) => bit >= clusters?.FirstPlace ? clusters.After(bit) : bit + 1;
}
