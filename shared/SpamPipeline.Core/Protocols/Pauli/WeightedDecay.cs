using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>
/// The curve A·exp(−rate·m) that best fits weighted values. Unlike <see cref="ExponentialCurve"/>, it may rise.
/// </summary>
internal sealed class WeightedDecay
{
    /// <summary>Over all the depths, the curve may rise by this exponent at most.</summary>
    private const double LargestRise = 10;

    private static readonly LeastSquares Search = new(LeastGain: 1e-12, MostSteps: 100);

    private readonly Point[] _points;

    /// <summary>The curve's value at the shallowest depth.</summary>
    private readonly double _start;

    // The sums over the depths of e², m·e² and m²·e², each over its variance: m is the depth beyond the shallowest,
    // and e is exp(−rate·m).
    private readonly double _ee;
    private readonly double _mee;
    private readonly double _mmee;

    /// <summary>The best curve with the given rate, for points at rising depths.</summary>
    public WeightedDecay(Point[] points, double rate)
    {
        _points = points;
        Rate = rate;
        _ee = Sum(point => Math.Pow(Shape(point), 2));
        _mee = Sum(point => Beyond(point) * Math.Pow(Shape(point), 2));
        _mmee = Sum(point => Math.Pow(Beyond(point) * Shape(point), 2));
        _start = Sum(point => Shape(point) * point.Value) / _ee;
        ChiSquared = Sum(point => Math.Pow(point.Value - At(point), 2));
    }

    public double Rate { get; }

    public double ChiSquared { get; }

    /// <summary>Infinite if the signal is too weak to show a rate.</summary>
    public double RateError => 1 / Math.Sqrt(_start * _start * DepthSpread);

    /// <summary>How many standard errors A lies above 1. It is NaN if the rate is unknown.</summary>
    public double AmplitudeAboveOne
    {
        get
        {
            // Both are taken at the shallowest depth, where neither can overflow.
            var first = _points[0].Depth;
            var excess = _start - Math.Exp(-Rate * first);
            var meanDepth = first + _mee / _ee;
            return excess / Math.Sqrt(1 / _ee + meanDepth * meanDepth / DepthSpread);
        }
    }

    private double DepthSpread => Math.Max(0, _mmee - _mee * _mee / _ee);

    private double GaussNewtonStep =>
        Sum(point => Beyond(point) * Shape(point) * (At(point) - point.Value)) / (_start * DepthSpread);

    public static WeightedDecay Fit(Point[] points)
    {
        var depthRange = points[^1].Depth - points[0].Depth;
        var unweighted = ExponentialCurve.Fit([.. points.Select(p => p.Depth)], [.. points.Select(p => p.Value)]);
        return Search.Minimize(
            new WeightedDecay(points, -Math.Log(unweighted.Eigenvalue)),
            curve => curve.ChiSquared,
            curve => curve.GaussNewtonStep,
            (curve, step, share) => new(points, Math.Max(curve.Rate + share * step, -LargestRise / depthRange))
        );
    }

    public double At(Point point) => _start * Shape(point);

    private double Beyond(Point point) => point.Depth - _points[0].Depth;

    private double Shape(Point point) => Math.Exp(-Rate * Beyond(point));

    private double Sum(Func<Point, double> term) => _points.Sum(point => term(point) / point.Variance);

    public readonly record struct Point(int Depth, double Value, double Variance);
}
