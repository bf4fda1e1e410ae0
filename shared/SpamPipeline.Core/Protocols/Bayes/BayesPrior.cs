namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Uniform in a box, cut to physical states (|r| ≤ 1) and detectors (π_z ≤ min(π₀, 1 − π₀)).</summary>
internal sealed class BayesPrior
{
    // Each parameter's place in an array of all of them.
    public const int X0 = 0;
    public const int Y0 = 1;
    public const int Z0 = 2;
    public const int Pi0 = 3;
    public const int PiZ = 4;
    public const int Epsilon = 5;
    public const int Theta = 6;

    private const double LeastWidth = 1e-9;

    /// <summary>The share of a range's width by which a point inside it keeps off each end.</summary>
    private const double Margin = 1e-4;

    /// <summary>An estimate within this many standard errors of an end leans on it.</summary>
    private const double EdgeErrors = 2;

    // A point becomes physical by ever larger steps, each a share of its way to the innermost point.
    private const double FirstStep = 1e-5;
    private const double StepGrowth = 1.5;

    /// <summary>Keeps a divisor from being zero.</summary>
    private const double Tiny = 1e-300;

    private static readonly Parameter[] Parameters =
    [
        new("x0", Physical: new(-1, 1), Default: new(-0.3, 0.3)),
        new("y0", Physical: new(-1, 1), Default: new(-0.3, 0.3)),
        new("z0", Physical: new(0, 1), Default: new(0.5, 1)),
        new("pi0", Physical: new(0, 1), Default: new(0.1, 0.9)),
        new("piZ", Physical: new(0, 0.5), Default: new(0.02, 0.5)),
        new("epsilon", Physical: new(0, 1), Default: new(0, 0.05)),
        new("theta", Physical: new(-Math.PI / 4, Math.PI / 4), Default: new(-0.2, 0.2)),
    ];

    /// <summary>The point of the box that is furthest from being unphysical.</summary>
    private readonly double[] _innermost;

    public BayesPrior(BayesOptions options)
    {
        Box = Array.ConvertAll(Parameters, parameter => parameter.Default);

        // Beyond this angle, the long sequences turn far enough for the likelihood to have further peaks.
        var angle = 0.4 / options.Repetitions;
        Box[Theta] = Box[Theta].Intersect(new ParameterRange(-angle, angle));
        foreach (var (name, ends) in options.Priors ?? new Dictionary<string, double[]>())
            SetRange(name, ends);

        var coinToss = new double[Parameters.Length];
        coinToss[Pi0] = 0.5;
        _innermost = Clamp(coinToss);
        Require.That(
            IsPhysical(_innermost),
            "The priors allow no physical qubit: x0² + y0² + z0² must be able to stay under 1, "
                + "and piZ under both pi0 and 1 − pi0."
        );
    }

    public static string[] Names { get; } = Array.ConvertAll(Parameters, parameter => parameter.Name);

    public ParameterRange[] Box { get; }

    /// <summary>A point of the prior near the given one.</summary>
    public double[] Inside(double[] parameters)
    {
        var point = Clamp(parameters);
        for (var step = FirstStep; !IsPhysical(point); step = Math.Min(1, StepGrowth * step))
            point = [.. point.Zip(_innermost, (value, inner) => value + step * (inner - value))];
        return point;
    }

    /// <summary>Whether an estimate is pressed against an end that the prior sets and physics does not.</summary>
    public bool LeansOnEdge(int index, Estimate estimate)
    {
        var range = Box[index];
        var physical = Parameters[index].Physical;
        var reach = EdgeErrors * estimate.StdError;
        var leansOnLeast = range.Least > physical.Least && estimate.Value - range.Least < reach;
        var leansOnMost = range.Most < physical.Most && range.Most - estimate.Value < reach;
        return leansOnLeast || leansOnMost;
    }

    /// <summary>The values of z₀ that the prior allows on the ridge where π₀ and π_z·(x₀, y₀, z₀) are fixed.</summary>
    public ParameterRange Ridge(MeasurablePoint point)
    {
        var possible = point.Z > 0 && Box[Pi0].Surrounds(point.Pi0);
        if (!possible)
            return ParameterRange.Empty;
        var piZ = Box[PiZ].Intersect(new ParameterRange(point.Length, LargestPiZ(point.Pi0)));
        var allowedByPiZ = new ParameterRange(point.Z / piZ.Most, point.Z / piZ.Least);
        var allowedByX0 = AllowedBy(Box[X0], ratioToZ0: point.X / point.Z);
        var allowedByY0 = AllowedBy(Box[Y0], ratioToZ0: point.Y / point.Z);
        return Box[Z0].Intersect(allowedByPiZ).Intersect(allowedByX0).Intersect(allowedByY0);
    }

    /// <summary>The values of z₀ that keep a multiple of it within a range.</summary>
    private static ParameterRange AllowedBy(ParameterRange range, double ratioToZ0)
    {
        var slope = ratioToZ0 + Tiny;
        return ParameterRange.Between(range.Least / slope, range.Most / slope);
    }

    private static double LargestPiZ(double pi0) => Math.Min(pi0, 1 - pi0);

    private static bool IsPhysical(double[] point)
    {
        var squaredLength = point[X0] * point[X0] + point[Y0] * point[Y0] + point[Z0] * point[Z0];
        return squaredLength < 1 && point[PiZ] < LargestPiZ(point[Pi0]);
    }

    private static double ClampInside(double value, ParameterRange range) =>
        Math.Clamp(value, range.Least + Margin * range.Width, range.Most - Margin * range.Width);

    private double[] Clamp(double[] parameters) => [.. parameters.Zip(Box, ClampInside)];

    private void SetRange(string name, double[] ends)
    {
        var index = Array.IndexOf(Names, name);
        Require.That(index >= 0, $"There is no prior for {Require.Quote(name)}; choose from {Require.List(Names)}.");
        var asked = ends is [var least, var most] ? new ParameterRange(least, most) : ParameterRange.Empty;
        Require.That(asked.HasRoom, $"The prior for {name} must be [least, most].");
        var physical = Parameters[index].Physical;
        Box[index] = asked.Intersect(physical);
        Require.That(
            Box[index].Width > LeastWidth,
            $"The prior for {name} lies outside its possible range, {physical.Least:G3} to {physical.Most:G3}."
        );
    }

    private sealed record Parameter(string Name, ParameterRange Physical, ParameterRange Default);
}
