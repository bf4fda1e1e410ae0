using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Counts at one depth.</summary>
/// <param name="Depth">The number of layers.</param>
/// <param name="Counts">The counts. A prediction may leave them out.</param>
internal sealed record DepthCounts(int Depth, Counts? Counts = null);

/// <summary>Choices for <see cref="PauliFit.Fit"/>.</summary>
internal sealed record PauliFitOptions
{
    /// <summary>
    /// Sets of bits, usually pairs, whose errors may depend on each other directly. With them the fit is a Gibbs field.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>>? Couplings { get; init; }

    /// <summary>The number of bootstrap resamples; 0 gives no intervals.</summary>
    public int Bootstrap { get; init; }

    /// <summary>The bootstrap's seed.</summary>
    public long Seed { get; init; }

    /// <summary>Depths to predict, each with counts to compare with if there are any.</summary>
    public IReadOnlyList<DepthCounts> Predict { get; init; } = [];
}

/// <summary>A predicted distribution.</summary>
/// <param name="Depth">The number of layers.</param>
/// <param name="Probabilities">The distribution, without its zeros.</param>
/// <param name="Divergence">The Jensen–Shannon divergence from the counts, in bits, if they were given.</param>
internal sealed record PauliPrediction(int Depth, IReadOnlyDictionary<string, double> Probabilities, double? Divergence)
{
    /// <summary>How the counts were read, if a request for this prediction gave any.</summary>
    public InputSummary? Input { get; init; }

    /// <summary>Reasons to doubt its calibration. A fit has its own, for all its predictions.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <summary>What <see cref="PauliFit.Fit"/> found.</summary>
internal sealed record PauliFitResult : PauliRates
{
    /// <summary>The Gibbs field's cliques, if couplings were given.</summary>
    public IReadOnlyList<int[]>? Cliques { get; init; }

    /// <summary>One for each depth that was asked for.</summary>
    public IReadOnlyList<PauliPrediction> Predictions { get; init; } = [];

    /// <summary>How the decays were read.</summary>
    public InputSummary? Input { get; init; }

    /// <summary>Reasons to doubt the fit.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}
