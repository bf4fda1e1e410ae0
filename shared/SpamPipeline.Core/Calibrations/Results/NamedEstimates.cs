namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>What a protocol found for one qubit, as estimates by name. It needs no type of its own for that.</summary>
internal sealed record NamedEstimates : QubitResult
{
    public required IReadOnlyDictionary<string, Estimate> Values { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public double? FitProbability { get; init; }

    internal override double? UnjudgedFit => FitProbability;
}

/// <summary>The same for a group of qubits as a whole.</summary>
internal sealed record GroupEstimates : IGroupResult
{
    public required IReadOnlyList<int> Qubits { get; init; }

    public required IReadOnlyDictionary<string, Estimate> Values { get; init; }

    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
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
