namespace SpamPipeline.Core.Measurements;

/// <summary>The cause of an error about the counts' width. It holds them, so that none must be read twice.</summary>
internal sealed class WidthMismatchException(Counts counts) : Exception($"The keys have {counts.Width} bits.")
{
    public Counts Counts => counts;
}
