using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>A 95% interval of the fidelity to a target, from the shots, the calibration and δ_SP's range.</summary>
/// <param name="Lower">Its lower end.</param>
/// <param name="Upper">Its upper end.</param>
/// <param name="PreparationShift">The most that δ_SP's range moves the fidelity.</param>
internal sealed record FidelityInterval(double Lower, double Upper, double PreparationShift)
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

    /// <summary>The linear estimate, if the target is pure and the detector sees all of the state.</summary>
    public LinearEstimate? Unbiased { get; private init; }

    /// <summary>The fidelity to a pure target is an expectation, which needs no eigenvalues.</summary>
    public static Func<Matrix<Complex>, double> FidelityTo(Matrix<Complex> target) =>
        IsPure(target)
            ? state => Math.Max(0, target.PointwiseMultiply(state.Conjugate()).Enumerate().Sum(entry => entry.Real))
            : Hermitian.FidelityTo(target);

    public static FidelityInterval Of(
        Matrix<Complex> target,
        DetectorModel detector,
        LinearInversion inversion,
        double[] mostLikely
    )
    {
        var interval = IsPure(target)
            ? OfPure(target, detector, inversion)
            : OfMixed(target, detector, inversion, mostLikely);
        return detector.SeesEverything ? interval : interval with { Lower = 0, Upper = 1, Unbiased = null };
    }

    private static bool IsPure(Matrix<Complex> state) => Math.Sqrt(Hermitian.Purity(state)) > 1 - PurityTolerance;

    /// <summary>The fidelity to a pure state is the expectation of its projector.</summary>
    private static FidelityInterval OfPure(Matrix<Complex> target, DetectorModel detector, LinearInversion inversion)
    {
        var weights = detector.Weights(target);
        var estimate = inversion.Of(weights);
        var leeway = PreparationEffect.OfAll(detector.Blocks).OnSum(weights, inversion.Coordinates);
        return Around(estimate.Value, Uncertain.Z95 * Math.Sqrt(estimate.Variance), leeway) with
        {
            Unbiased = estimate,
        };
    }

    /// <summary>
    /// The fidelity to a mixed state is flat at the target and steep at the edge of the states. Its tangent misses
    /// both, so the shots are also drawn again from the estimate.
    /// </summary>
    private static FidelityInterval OfMixed(
        Matrix<Complex> target,
        DetectorModel detector,
        LinearInversion inversion,
        double[] mostLikely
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
        return Around(fidelity, double.Hypot(ofShots, ofCalibration), leeway);
    }

    /// <summary>An end that would lie beyond the far edge keeps the noise's distance from that edge.</summary>
    private static FidelityInterval Around(double value, double noise, Leeway leeway) =>
        new(
            Math.Max(0, Math.Min(1, value - leeway.Down) - noise),
            Math.Min(1, Math.Max(0, value + leeway.Up) + noise),
            leeway.Most
        );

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
