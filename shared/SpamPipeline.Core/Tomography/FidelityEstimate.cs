using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>A fidelity, with a 95% interval from the shots, the calibration, its drift and δ_SP's range.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Lower">The interval's lower end.</param>
/// <param name="Upper">Its upper end.</param>
/// <param name="PreparationShift">The most that δ_SP's range moves the fidelity.</param>
/// <param name="DriftError">The standard deviation of what drift may have done to it.</param>
internal sealed record FidelityEstimate(
    double Value,
    double Lower,
    double Upper,
    double PreparationShift,
    double DriftError
)
{
    /// <summary>A target whose purity is this near 1 is pure but for rounding.</summary>
    private const double PurityTolerance = 1e-9;

    /// <summary>An eigenvalue below this is rounding.</summary>
    private const double NegligibleEigenvalue = 1e-14;

    /// <summary>The largest of this many moves exceeds a further one 39 times in 40.</summary>
    private const int Redraws = 39;

    // In a larger state the move is a sum over many coordinates, which varies little between draws.
    private const int LargestSmallState = 8;
    private const int RedrawsOfLargeState = 4;

    /// <summary>From the shots and the calibration; null unless the value is the linear estimate.</summary>
    public double? StdError { get; private init; }

    /// <param name="target">The target's density matrix.</param>
    /// <param name="detector">The detector that the counts were read with.</param>
    /// <param name="inversion">The counts.</param>
    /// <param name="mostLikely">The coordinates of the likeliest state.</param>
    /// <param name="fitted">The state that is reported.</param>
    /// <param name="drift">How far the detector may have moved.</param>
    public static FidelityEstimate Of(
        Matrix<Complex> target,
        DetectorModel detector,
        LinearInversion inversion,
        double[] mostLikely,
        Matrix<Complex> fitted,
        Drift drift
    )
    {
        double OfFitted() => Math.Min(1, Hermitian.Fidelity(target, fitted));
        var estimate = IsPure(target)
            ? OfPure(target, detector, inversion, drift)
            : OfMixed(target, detector, inversion, mostLikely, drift) with
            {
                Value = OfFitted(),
            };
        if (!detector.SeesEverything)
            return new FidelityEstimate(OfFitted(), Lower: 0, Upper: 1, estimate.PreparationShift, estimate.DriftError);

        // Noise can take a linear estimate past 0 or 1, and a prior can pull a state far from the likeliest.
        return estimate with
        {
            Lower = Math.Min(estimate.Value, estimate.Lower),
            Upper = Math.Max(estimate.Value, estimate.Upper),
        };
    }

    private static bool IsPure(Matrix<Complex> state) => Math.Sqrt(Hermitian.Purity(state)) > 1 - PurityTolerance;

    /// <summary>
    /// The fidelity to a pure state is the expectation of its projector, which needs no fitted state. That must be
    /// physical, so its own fidelity comes out too low near 1.
    /// </summary>
    private static FidelityEstimate OfPure(
        Matrix<Complex> target,
        DetectorModel detector,
        LinearInversion inversion,
        Drift drift
    )
    {
        var weights = detector.Weights(target);
        var estimate = inversion.Of(weights);
        var leeway = PreparationEffect.OfAll(detector.Blocks).OnSum(weights, inversion.Coordinates);
        var stdError = Math.Sqrt(estimate.Variance);
        return Around(estimate.Value, Uncertain.Z95 * stdError, drift.Along(inversion.Exposures(weights)), leeway) with
        {
            StdError = stdError,
        };
    }

    /// <summary>
    /// The fidelity to a mixed state is flat at the target and steep at the edge of the states. Its tangent misses
    /// both, so the shots are also drawn again from the estimate.
    /// </summary>
    private static FidelityEstimate OfMixed(
        Matrix<Complex> target,
        DetectorModel detector,
        LinearInversion inversion,
        double[] mostLikely,
        Drift drift
    )
    {
        var state = detector.State(mostLikely);
        var fidelityOf = Hermitian.FidelityTo(target);
        var fidelity = fidelityOf(state);
        double Move(double[] other) => fidelityOf(Hermitian.NearestState(detector.State(other))) - fidelity;

        // A little of the target keeps the tangent finite where the estimate has an eigenvalue of zero.
        var share = 1 / Math.Sqrt(1 + inversion.Shots);
        var weights = detector.Weights(Tangent(target, (1 - share) * state + share * target));
        var estimate = inversion.Of(weights);

        var random = Seeds.Stream(seed: 0, "fidelity");
        var redraws = target.RowCount <= LargestSmallState ? Redraws : RedrawsOfLargeState;
        var redrawn = Enumerable.Range(0, redraws).Max(_ => Math.Abs(Move(inversion.Redraw(mostLikely, random))));
        var ofShots = Math.Max(redrawn, Uncertain.Z95 * Math.Sqrt(estimate.ShotVariance));
        var ofCalibration = Uncertain.Z95 * Math.Sqrt(estimate.CalibrationVariance);

        var preparation = PreparationEffect.OfAll(detector.Blocks);
        var leeway = preparation.OnSum(weights, mostLikely);
        foreach (var extreme in preparation.Extremes(mostLikely))
            leeway = leeway.Including(Move(extreme));
        return Around(
            fidelity,
            double.Hypot(ofShots, ofCalibration),
            drift.Along(inversion.Exposures(weights)),
            leeway
        );
    }

    /// <summary>An end that would lie beyond the far edge keeps the noise's distance from that edge.</summary>
    private static FidelityEstimate Around(double value, double noise, DriftMargin drift, Leeway leeway)
    {
        var below = double.Hypot(noise, Uncertain.Z95 * drift.Below);
        var above = double.Hypot(noise, Uncertain.Z95 * drift.Above);
        var lower = Math.Max(0, Math.Min(1, value - leeway.Down) - below);
        var upper = Math.Min(1, Math.Max(0, value + leeway.Up) + above);
        return new FidelityEstimate(value, lower, upper, leeway.Most, drift.StdError);
    }

    /// <summary>The fidelity's gradient at ρ, √F·√σ·(√σ·ρ·√σ)^(−½)·√σ.</summary>
    private static Matrix<Complex> Tangent(Matrix<Complex> target, Matrix<Complex> state)
    {
        var root = Hermitian.Map(target, value => value > NegligibleEigenvalue ? Math.Sqrt(value) : 0);
        var overlap = root.Times(state).Times(root);
        var inverseRoot = Hermitian.Map(overlap, value => value > NegligibleEigenvalue ? 1 / Math.Sqrt(value) : 0);
        var rootFidelity = overlap.Times(inverseRoot).Trace().Real;
        return rootFidelity * root.Times(inverseRoot).Times(root);
    }
}
