namespace SpamPipeline.Core.Mitigation;

/// <summary>A mitigated distribution, after and before its projection.</summary>
internal sealed record DistributionEstimate(
    IReadOnlyDictionary<string, double> Probabilities,
    IReadOnlyDictionary<string, double> Quasi
)
{
    /// <summary>For a request that asks for none.</summary>
    public static DistributionEstimate None => new(new Dictionary<string, double>(), new Dictionary<string, double>());

    /// <summary>How many outcomes were estimated.</summary>
    public int Outcomes { get; init; }

    /// <summary>The few keys, or sums of keys, whose estimates may lie outside 0 to 1 beyond their noise.</summary>
    public IReadOnlyList<string> Suspects { get; init; } = [];
}
