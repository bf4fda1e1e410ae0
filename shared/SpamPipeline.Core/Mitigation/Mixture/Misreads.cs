using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>Each bit's readout errors, and the standard errors of those for a true 0 and a true 1.</summary>
internal sealed record Misreads(ReadoutMatrix[] Matrices, double[] StdErrors0, double[] StdErrors1)
{
    public int Width => Matrices.Length;

    /// <summary>The share of shots with no misread, if zeros and ones are equally common.</summary>
    public double ShareReadRight => Matrices.Aggregate(1.0, (share, matrix) => share * (1 + matrix.Contrast) / 2);

    public double Rate(int bit, int value) => value == 0 ? Matrices[bit].Error0 : Matrices[bit].Error1;

    /// <summary>How many bits of a true outcome are misread, on average.</summary>
    public double InShotOf(ReadOnlySpan<ulong> outcome)
    {
        var misreads = 0.0;
        for (var bit = 0; bit < Width; bit++)
            misreads += Rate(bit, Bits.Get(outcome, bit));
        return misreads;
    }

    public double StdError(int bit, int value) => value == 0 ? StdErrors0[bit] : StdErrors1[bit];

    /// <summary>How often a bit reads otherwise than a value, if it truly differs from it so often.</summary>
    public double Seen(int bit, int value, double trueShare) => Rate(bit, value) + Matrices[bit].Contrast * trueShare;

    /// <summary>The inverse of <see cref="Seen"/>.</summary>
    public double TrueShare(int bit, int value, double seen) => (seen - Rate(bit, value)) / Matrices[bit].Contrast;
}
