using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols;

internal static class BitFlip
{
    /// <summary>The probability of a bit flip that shrinks a contrast by this factor.</summary>
    public static Uncertain Of(Uncertain shrink) => (1 - shrink) / 2;
}
