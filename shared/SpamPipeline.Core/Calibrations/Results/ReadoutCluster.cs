namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>
/// Two or three qubits whose readout is correlated (Maciejewski et al., 2101.02331). A calibration's clusters share no
/// qubit.
/// </summary>
internal sealed record ReadoutCluster : IGroupResult
{
    public const int MostQubits = 3;

    /// <summary>The physical qubits; the first is bit 0 of an index.</summary>
    public required IReadOnlyList<int> Qubits { get; init; }

    /// <summary>
    /// The probability of each reading (the row) for each state asked for (the column). Like spam0 and spam1, it holds
    /// the errors of preparation as well as those of readout.
    /// </summary>
    public required double[][] Matrix { get; init; }

    /// <summary>The shots behind each column, which is multinomial; null if they are unknown.</summary>
    public IReadOnlyList<long>? Shots { get; init; }

    /// <summary>Each entry's standard error; null if it is unknown.</summary>
    public double[][]? StdErrors { get; init; }

    /// <summary>
    /// The largest total-variation distance of a column from that of independent qubits. Shot noise alone makes it
    /// positive. It is half of a change in one error, and about twice the chance of a joint flip.
    /// </summary>
    public Estimate? Strength { get; init; }

    /// <summary>When it was measured.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>The chance of so much scatter among the strings that prepare it alike.</summary>
    public double? FitProbability { get; init; }

    /// <summary>True if it came from the simulator.</summary>
    public bool? Simulated { get; init; }

    public IGroupResult Stamped(DateTimeOffset? measuredAt, bool? simulated) =>
        this with
        {
            MeasuredAt = measuredAt,
            Simulated = simulated,
        };
}

/// <summary>A search among all pairs of some qubits. It supersedes older clusters of those qubits.</summary>
internal sealed record ClusterSearch : IGroupResult
{
    /// <summary>The physical qubits that were searched.</summary>
    public required IReadOnlyList<int> Qubits { get; init; }

    /// <summary>How many different states were prepared.</summary>
    public int? Strings { get; init; }

    /// <summary>The shots of all the states together; null if they are unknown.</summary>
    public long? Shots { get; init; }

    /// <summary>About the least change of an error that nine pairs in ten would have shown, if known.</summary>
    public double? Detectable { get; init; }

    /// <summary>When it was measured.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>True if it came from the simulator.</summary>
    public bool? Simulated { get; init; }

    /// <summary>How many pairs were never prepared in all four states; null if none.</summary>
    public int? UntestedPairs { get; init; }

    /// <summary>The qubits with crosstalk that no cluster could take in; null if none.</summary>
    public IReadOnlyList<int>? LeftOut { get; init; }

    /// <summary>The qubits whose errors varied between strings by more than shot noise; null if none.</summary>
    public IReadOnlyList<int>? Unsteady { get; init; }

    double? IGroupResult.FitProbability => null;

    public IGroupResult Stamped(DateTimeOffset? measuredAt, bool? simulated) =>
        this with
        {
            MeasuredAt = measuredAt,
            Simulated = simulated,
        };
}
