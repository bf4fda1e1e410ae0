namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// The smaller problems that splitting one leaves: one for each bit. The storage can be filled again.
/// </summary>
internal sealed class Remainders(int width, Scratch<PairEntry> scratch)
{
    public BitBuckets Sources { get; } = new(width, scratch);

    public BitBuckets Targets { get; } = new(width, scratch);

    public bool HasPairsAt(int bit) => Sources.Has(bit) && Targets.Has(bit);

    /// <summary>The problem on the later bits, among the outcomes that leave the centre at this one.</summary>
    public PairProblem At(int bit) => new(Sources[bit], Targets[bit], FirstBit: bit + 1);
}
