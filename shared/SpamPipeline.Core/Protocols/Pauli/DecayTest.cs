using MathNet.Numerics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Tests one bit's signal, over all the depths, against a decay A·λᵐ with A and λ at most 1.</summary>
/// <remarks>
/// It is an F test of a weighted fit to each bit, which allows for few circuits. With one entry at each depth it is a
/// χ² test against shot noise alone, which real sequences can fail by their scatter. Parities of several bits are not
/// tested.
/// </remarks>
internal sealed class DecayTest
{
    private const int FittedParameters = 2;

    /// <summary>A bit's error rate lies between 0 and this.</summary>
    private const double LargestRate = 0.5;

    /// <summary>The degrees of freedom behind the variances; null if they are shot noise alone.</summary>
    private readonly double? _freedom;

    public DecayTest(CircuitScatter[] depths)
    {
        // A few circuits can agree by chance, so no depth is taken to scatter less than they all do on average.
        var repeated = Array.FindAll(depths, depth => depth.Freedom > 0);
        var dispersion = repeated.Length == 0 ? 1 : Math.Max(1, repeated.Average(Dispersion));
        _freedom = repeated.Length == 0 ? null : Satterthwaite(repeated);
        var points = Array.ConvertAll(depths, depth => PointOf(depth, dispersion));

        // A depth that saw few errors by chance looks too certain, so it gets at least the shot noise of the curve.
        var first = WeightedDecay.Fit(points);
        foreach (var (index, depth) in depths.Index())
        {
            var point = points[index];
            var ofCurve = BitSignal.ShotVariance(first.At(point), depth.Shots);
            points[index] = point with { Variance = Math.Max(point.Variance, ofCurve) };
        }

        var curve = WeightedDecay.Fit(points);
        var gainOverFlat = new WeightedDecay(points, rate: 0).ChiSquared - curve.ChiSquared;
        OfShape = Tail(curve.ChiSquared, depths.Length - FittedParameters);
        OfRise = curve.Rate < 0 ? Tail(gainOverFlat, 1) / 2 : 1;
        OfSpamFactor = curve.AmplitudeAboveOne > 0 ? Tail(Math.Pow(curve.AmplitudeAboveOne, 2), 1) / 2 : 1;
        RateError = curve.RateError < 2 * LargestRate ? curve.RateError / 2 : LargestRate;
    }

    /// <summary>The chance that an exponential fits so poorly.</summary>
    public double OfShape { get; }

    /// <summary>The chance of so steep a rise, if the signal does not rise.</summary>
    public double OfRise { get; }

    /// <summary>The chance of so large a SPAM factor, if it is at most 1.</summary>
    public double OfSpamFactor { get; }

    /// <summary>The standard error of a small error rate (1 − λ)/2, were it not held at 0 or above.</summary>
    public double RateError { get; }

    private static double Dispersion(CircuitScatter depth) => depth.Variance / depth.ShotVariance;

    /// <summary>The degrees of freedom of the mean dispersion, which may rest on a few of the depths.</summary>
    private static double Satterthwaite(CircuitScatter[] depths)
    {
        static double Share(CircuitScatter depth) => Math.Max(1, Dispersion(depth));
        return Math.Pow(depths.Sum(Share), 2) / depths.Sum(depth => Math.Pow(Share(depth), 2) / depth.Freedom);
    }

    private static WeightedDecay.Point PointOf(CircuitScatter depth, double dispersion) =>
        new(depth.Depth, depth.Signal, Math.Max(depth.Variance, dispersion * depth.ShotVariance));

    /// <summary>The chance of so large a χ², by the F distribution if its variances were estimated.</summary>
    private double Tail(double chiSquared, int freedom)
    {
        if (_freedom is not { } ofVariances || !(chiSquared > 0))
            return Significance.OfChiSquared(chiSquared, freedom);
        var share = ofVariances / (ofVariances + chiSquared);
        return SpecialFunctions.BetaRegularized(ofVariances / 2, freedom / 2.0, share);
    }
}
