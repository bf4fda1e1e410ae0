using System.Text.Json.Serialization;

namespace SpamPipeline.Core;

/// <summary>Counts at one depth.</summary>
/// <param name="Depth">The number of layers.</param>
/// <param name="Counts">The counts. A prediction may leave them out.</param>
internal sealed record DepthCounts(int Depth, Counts? Counts = null);

/// <summary>Choices for <see cref="PauliFit.Fit"/>.</summary>
internal sealed record PauliFitOptions
{
    /// <summary>Sets of bits, usually pairs, whose errors may depend on each other directly. With them the fit is a Gibbs field.</summary>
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
internal sealed record PauliPrediction(int Depth, IReadOnlyDictionary<string, double> Probabilities, double? Divergence);

/// <summary>The bit flips of one layer. Lists and matrices start with bit 0.</summary>
internal record PauliRates
{
    /// <summary>The probability of each error pattern, free of SPAM. Beyond 18 bits, only of no error, single errors and coupled ones.</summary>
    public required IReadOnlyDictionary<string, double> ErrorRates { get; init; }

    /// <summary>The correlation of each two bits' errors.</summary>
    public required double[][] Correlations { get; init; }

    /// <summary>The lower ends of the correlations' 95% bootstrap intervals.</summary>
    public double[][]? CorrelationsLower { get; init; }

    /// <summary>The upper ends of those intervals.</summary>
    public double[][]? CorrelationsUpper { get; init; }

    /// <summary>Each bit's own error rate.</summary>
    public required IReadOnlyList<Estimate> QubitErrorRates { get; init; }

    /// <summary>What SPAM alone leaves of each bit's signal.</summary>
    public required IReadOnlyList<Estimate> QubitSpamFactors { get; init; }
}

/// <summary>What <see cref="PauliFit.Fit"/> found.</summary>
internal sealed record PauliFitResult : PauliRates
{
    /// <summary>The Gibbs field's cliques, if couplings were given.</summary>
    public IReadOnlyList<int[]>? Cliques { get; init; }

    /// <summary>One for each depth that was asked for.</summary>
    public IReadOnlyList<PauliPrediction> Predictions { get; init; } = [];
}

/// <summary>What the pauli protocol found for a pair or a named group.</summary>
internal sealed record GroupNoise : PauliRates
{
    /// <summary>The physical qubits; the first is bit 0.</summary>
    [JsonPropertyOrder(-1)]
    public required IReadOnlyList<int> Qubits { get; init; }

    /// <summary>When it was measured.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>The model, averaged over the inputs.</summary>
    public required Decays Decays { get; init; }

    /// <summary>The SPAM factors for each input state, for groups of up to five qubits.</summary>
    public double[][]? InputSpamFactors { get; init; }

    /// <summary>The model moved by one standard error in each independent direction. A mitigated value gets its calibration error from these.</summary>
    public IReadOnlyList<Decays> Deviations { get; init; } = [];
}

public sealed partial record Calibration
{
    /// <summary>What the pauli protocol found.</summary>
    [JsonInclude]
    internal IReadOnlyList<GroupNoise>? Pauli { get; init; }
}

internal sealed partial record GroupFit
{
    public GroupNoise? Pauli { get; init; }
}
