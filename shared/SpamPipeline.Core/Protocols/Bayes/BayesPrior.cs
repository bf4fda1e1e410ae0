namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Uniform in a box, cut to physical states (|r| ≤ 1) and detectors (π_z ≤ min(π₀, 1 − π₀)).</summary>
internal sealed class BayesPrior
{
    public const int X0 = 0,
        Y0 = 1,
        Z0 = 2,
        Pi0 = 3,
        PiZ = 4,
        Epsilon = 5,
        Theta = 6;

    private static readonly (double Least, double Most)[] Physical =
    [
        (-1, 1),
        (-1, 1),
        (0, 1),
        (0, 1),
        (0, 0.5),
        (0, 1),
        (-Math.PI / 4, Math.PI / 4),
    ];

    public BayesPrior(BayesOptions options)
    {
        // Beyond this angle, the long sequences turn far enough for the likelihood to have further peaks.
        var angle = Math.Min(0.2, 0.4 / options.Repetitions);
        Box = [(-0.3, 0.3), (-0.3, 0.3), (0.5, 1), (0.1, 0.9), (0.02, 0.5), (0, 0.05), (-angle, angle)];
        foreach (var (name, ends) in options.Priors ?? new Dictionary<string, double[]>())
        {
            var index = Array.IndexOf(Names, name);
            Require.That(
                index >= 0,
                $"There is no prior for {Require.Quote(name)}; choose from {Require.List(Names)}."
            );
            Require.That(ends is [var least, var most] && least < most, $"The prior for {name} must be [least, most].");
            Box[index] = (Math.Max(ends[0], Physical[index].Least), Math.Min(ends[1], Physical[index].Most));
            Require.That(
                Box[index].Most - Box[index].Least > 1e-9,
                $"The prior for {name} lies outside its possible range, {Physical[index].Least:G3} to {Physical[index].Most:G3}."
            );
        }

        Innermost = Clamp([0, 0, 0, 0.5, 0, 0, 0]);
        Require.That(
            IsPhysical(Innermost),
            "The priors allow no physical qubit: x0² + y0² + z0² must be able to stay under 1, and piZ under both pi0 and 1 − pi0."
        );
    }

    public static string[] Names { get; } = ["x0", "y0", "z0", "pi0", "piZ", "epsilon", "theta"];

    public (double Least, double Most)[] Box { get; }

    private double[] Innermost { get; }

    /// <summary>A point of the prior near the given one.</summary>
    public double[] Inside(double[] parameters)
    {
        var point = Clamp(parameters);
        for (var step = 1e-5; !IsPhysical(point); step = Math.Min(1, 1.5 * step))
            point = [.. point.Zip(Innermost, (value, inner) => value + step * (inner - value))];
        return point;
    }

    /// <summary>Whether an estimate is pressed against an end that the prior sets and physics does not.</summary>
    public bool LeansOnEdge(int index, Estimate estimate) =>
        (Box[index].Least > Physical[index].Least && estimate.Value - Box[index].Least < 2 * estimate.StdError)
        || (Box[index].Most < Physical[index].Most && Box[index].Most - estimate.Value < 2 * estimate.StdError);

    /// <summary>The values of z₀ that the prior allows on the ridge where π₀ and π_z·(x₀, y₀, z₀) are fixed.</summary>
    public (double Least, double Most) Ridge(double pi0, double x, double y, double z)
    {
        var least = Math.Max(Box[Z0].Least, z / Math.Min(Box[PiZ].Most, Math.Min(pi0, 1 - pi0)));
        var most = Math.Min(Box[Z0].Most, z / Math.Max(Box[PiZ].Least, Math.Sqrt(x * x + y * y + z * z)));
        for (var axis = X0; axis <= Y0; axis++)
        {
            var slope = (axis == X0 ? x : y) / z + 1e-300;
            var (first, second) = (Box[axis].Least / slope, Box[axis].Most / slope);
            (least, most) = (Math.Max(least, Math.Min(first, second)), Math.Min(most, Math.Max(first, second)));
        }

        return z > 0 && pi0 > Box[Pi0].Least && pi0 < Box[Pi0].Most ? (least, most) : (1, 0);
    }

    private static bool IsPhysical(double[] p) =>
        p[X0] * p[X0] + p[Y0] * p[Y0] + p[Z0] * p[Z0] < 1 && p[PiZ] < Math.Min(p[Pi0], 1 - p[Pi0]);

    private double[] Clamp(double[] parameters) =>
        [
            .. parameters.Zip(Box, (value, ends) =>
                Math.Clamp(
                    value,
                    ends.Least + 1e-4 * (ends.Most - ends.Least),
                    ends.Most - 1e-4 * (ends.Most - ends.Least)
                )
            ),
        ];
}
