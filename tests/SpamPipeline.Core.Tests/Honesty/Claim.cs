namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>A 95% interval that the product gave, beside the planted truth.</summary>
internal sealed record Claim(string Analysis, double Lower, double Upper, double Truth, IReadOnlyList<Warning> Warnings)
{
    private const double Z95 = 1.96;
    private const double Rounding = 1e-9;

    public bool Covers => Lower - Rounding <= Truth && Truth <= Upper + Rounding;

    public bool IsWarned => Warnings.Count > 0;

    public static Claim Of(string analysis, Estimate estimate, double truth, Calibration calibration)
    {
        var noise = Z95 * (estimate.StdError ?? 0);
        var lower = estimate.Lower ?? estimate.Value - noise;
        var upper = estimate.Upper ?? estimate.Value + noise;
        return new Claim(analysis, lower, upper, truth, calibration.Warnings ?? []);
    }

    public static Claim Of(string analysis, Expectation estimate, double truth, MitigationResult reply) =>
        new(analysis, estimate.Lower, estimate.Upper, truth, reply.Warnings);

    /// <summary>The share that covers. A miss is excused only by a warning with a code that names its cause.</summary>
    public static double Coverage(IEnumerable<Claim> claims, params string[] causes)
    {
        var all = claims.ToList();
        Assert.NotEmpty(all);
        return (double)all.Count(claim => claim.IsHonest(causes)) / all.Count;
    }

    public bool IsHonest(string[] causes) => Covers || Warnings.Any(warning => causes.Contains(warning.Code));
}
