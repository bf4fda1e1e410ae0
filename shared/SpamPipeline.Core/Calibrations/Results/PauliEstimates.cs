using System.Text.Json.Serialization;

namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>The bit flips of one layer. Lists and matrices start with bit 0.</summary>
internal record PauliRates
{
    /// <summary>
    /// The probability of each error pattern, free of SPAM. Beyond 18 bits, only of no error, single errors and coupled
    /// ones.
    /// </summary>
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

    /// <summary>The chance, if every signal falls exponentially, that the worst bit's would fit so poorly.</summary>
    public double? FitProbability { get; init; }
}

/// <summary>What the pauli protocol found for a pair or a named group.</summary>
internal sealed record GroupNoise : PauliRates, IGroupResult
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

    /// <summary>
    /// The model moved by one standard error in each independent direction. A mitigated value gets its calibration
    /// error from these.
    /// </summary>
    public IReadOnlyList<Decays> Deviations { get; init; } = [];

    /// <summary>How well <see cref="InputSpamFactors"/> were measured. A refit adds it where it is absent.</summary>
    public InputSampling? InputSampling { get; init; }

    /// <summary>True if it came from the simulator.</summary>
    public bool? Simulated { get; init; }

    /// <summary>For each qubit, its measured signal at each depth. A refit adds it where it is absent.</summary>
    public DecayPoint[][]? Signals { get; init; }

    public IGroupResult Stamped(DateTimeOffset? measuredAt, bool? simulated) =>
        this with
        {
            MeasuredAt = measuredAt,
            Simulated = simulated,
        };
}

/// <summary>What was left of one qubit's Z at one depth.</summary>
/// <param name="Depth">The number of layers.</param>
/// <param name="Value">1 if the qubit was always right, and 0 if it was right half the time.</param>
/// <param name="StdError">From the scatter between the circuits, and at least that of shot noise.</param>
internal sealed record DecayPoint(int Depth, double Value, double StdError);

/// <summary>The circuits behind each input's SPAM factors.</summary>
/// <param name="Depths">The depths that were fitted.</param>
/// <param name="Shots">The shots of one input at one depth.</param>
/// <param name="Dispersion">The variance between an input's circuits, over that of shot noise; at least 1.</param>
internal sealed record InputSampling(int[] Depths, double Shots, double Dispersion);
