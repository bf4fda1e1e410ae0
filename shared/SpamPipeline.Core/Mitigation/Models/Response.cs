using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Variants;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>How far a value may be off, down and up, for a cause that is bounded and not random.</summary>
internal readonly record struct Leeway(double Below, double Above)
{
    public double Width => Below + Above;

    public static Leeway operator +(Leeway first, Leeway second) =>
        new(first.Below + second.Below, first.Above + second.Above);

    /// <summary>What reaches from a value to each of some others.</summary>
    public static Leeway Spanning(double value, params double[] others) =>
        new(Math.Max(0, value - others.Min()), Math.Max(0, others.Max() - value));
}

/// <summary>A noise model's estimate of one observable, with each part of its error.</summary>
internal sealed record Response(double Value)
{
    private const double UpperQuantile = 0.975;

    /// <summary>With so many degrees of freedom, Student's distribution is the normal one.</summary>
    private const double NormalFreedom = 1000;

    public double ShotVariance { get; init; }

    /// <summary>About how far one shot of the rarer kind moves the value.</summary>
    public double ShotStep { get; init; }

    /// <summary>From the choice of twirling masks.</summary>
    public double MaskVariance { get; init; }

    /// <summary>The degrees of freedom of that, if it was measured.</summary>
    public double? MaskFreedom { get; init; }

    /// <summary>From the shot noise of the calibration, or of the reference.</summary>
    public double CalibrationVariance { get; init; }

    public DriftMargin Drift { get; init; }

    /// <summary>As each δ_SP ranges over all that it can be.</summary>
    public Leeway Preparation { get; init; }

    /// <summary>The drift's deviations beyond each end of that, if they are not those at the value.</summary>
    public Leeway? DriftAtCorners { get; init; }

    /// <summary>What the variants leave, in each basis.</summary>
    public IReadOnlyList<Remainder> Remainders { get; init; } = [];

    /// <summary>As the clusters' unmeasured members range over their states.</summary>
    public Leeway Unmeasured { get; init; }

    /// <summary>A bound on what the misreads that steered the circuit did.</summary>
    public double Steering { get; init; }

    private double HigherOrders => Remainders.Sum(remainder => remainder.HigherOrders);

    private double Disturbance => Remainders.Sum(remainder => remainder.Disturbance);

    private double VariantVariance => Remainders.Sum(remainder => remainder.Variance);

    private double OfCircuits => ShotVariance + MaskVariance + VariantVariance;

    private double StdError => Math.Sqrt(OfCircuits + CalibrationVariance);

    /// <summary>The scatter is known only from a few masks, which widens the interval (Satterthwaite).</summary>
    private double Quantile
    {
        get
        {
            var share = MaskVariance / (StdError * StdError);
            var freedom = MaskFreedom / (share * share);
            return freedom < NormalFreedom ? StudentT.InvCDF(0, 1, freedom.Value, UpperQuantile) : Uncertain.Z95;
        }
    }

    /// <summary>Random parts add in quadrature. The interval spans those at the value and at δ_SP's corners.</summary>
    /// <exception cref="InvalidInputException">The estimate overflows.</exception>
    public Expectation ToExpectation(string observable)
    {
        var eitherWay = HigherOrders + Disturbance + Steering;
        var ofAssumptions = Unmeasured + new Leeway(eitherWay, eitherWay);
        var noise = Quantile * StdError;
        double Margin(double drift) => double.Hypot(noise, Uncertain.Z95 * drift);
        var atCorners = DriftAtCorners ?? new Leeway(Drift.Below, Drift.Above);
        var below = Math.Max(Margin(Drift.Below), Preparation.Below + Margin(atCorners.Below));
        var above = Math.Max(Margin(Drift.Above), Preparation.Above + Margin(atCorners.Above));
        var (lower, upper) = (Value - below - ofAssumptions.Below, Value + above + ofAssumptions.Above);
        Require.That(
            double.IsFinite(upper - lower),
            $"The estimate of {Require.Quote(observable)} overflows: its qubits' errors are too large for so many bits."
        );
        return new Expectation(observable, Value, StdError)
        {
            ShotError = Math.Sqrt(OfCircuits),
            CalibrationError = Math.Sqrt(CalibrationVariance),
            DriftError = Drift.StdError,
            Lower = lower,
            Upper = upper,
            Dominant = Dominant(),
            ShotStep = ShotStep,
            OfPreparation = Preparation,
            OfAssumptions = ofAssumptions,
            HigherOrderBias = HigherOrders,
        };
    }

    /// <summary>The part that would give the widest interval by itself.</summary>
    private ErrorSource Dominant()
    {
        static double Width(double variance) => 2 * Uncertain.Z95 * Math.Sqrt(variance);
        (ErrorSource Source, double Width)[] parts =
        [
            (ErrorSource.Shots, Width(ShotVariance)),
            (ErrorSource.Masks, Width(MaskVariance)),
            (ErrorSource.Calibration, Width(CalibrationVariance)),
            (ErrorSource.Drift, Uncertain.Z95 * (Drift.Below + Drift.Above)),
            (ErrorSource.Preparation, Preparation.Width),
            (ErrorSource.Flips, 2 * HigherOrders),
            (ErrorSource.Variants, Width(VariantVariance)),
            (ErrorSource.Disturbance, 2 * Disturbance),
            (ErrorSource.Steering, 2 * Steering),
            (ErrorSource.Cluster, Unmeasured.Width),
        ];
        return parts.MaxBy(part => part.Width).Source;
    }
}
