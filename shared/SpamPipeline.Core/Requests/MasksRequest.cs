namespace SpamPipeline.Core.Requests;

/// <summary>The body of POST /mitigate/masks.</summary>
internal sealed record MasksRequest(int Width, int Count = TwirlMasks.DefaultCount, long? Seed = null)
{
    public MaskList Run() => new(TwirlMasks.Balanced(Width, Count, Seed));
}

internal sealed record MaskList(IReadOnlyList<string> Masks);
