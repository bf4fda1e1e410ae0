namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>What one protocol found for a group of qubits as a whole.</summary>
internal interface IGroupResult
{
    IReadOnlyList<int> Qubits { get; }

    DateTimeOffset? MeasuredAt { get; }

    double? FitProbability { get; }

    bool? Simulated { get; }

    /// <summary>The same result with another time and mark.</summary>
    IGroupResult Stamped(DateTimeOffset? measuredAt, bool? simulated);
}
