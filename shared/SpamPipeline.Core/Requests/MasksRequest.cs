namespace SpamPipeline.Core.Requests;

/// <summary>The body of POST /mitigate/masks.</summary>
/// <param name="Width">The number of measured bits.</param>
/// <param name="Count">The number of masks; 32 by default, and at most 4,096.</param>
/// <param name="Seed">The same seed gives the same masks.</param>
internal sealed record MasksRequest(int Width, int Count = TwirlMasks.DefaultCount, long? Seed = null)
{
    public MaskList Run() => new(TwirlMasks.Balanced(Width, Count, Seed));
}

internal sealed record MaskList(IReadOnlyList<string> Masks);
