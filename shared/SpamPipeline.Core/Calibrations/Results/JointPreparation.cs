namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>The joint initial state of up to three qubits. The intervals allow for the CNOTs' noise.</summary>
internal sealed record JointPreparation : IGroupResult
{
    /// <summary>The physical qubits, without the ancilla; the first is bit 0 of an index.</summary>
    public required IReadOnlyList<int> Qubits { get; init; }

    /// <summary>The qubit to which their parities were copied.</summary>
    public required int Ancilla { get; init; }

    /// <summary>Why there are no estimates, if there are none.</summary>
    public string? Reason { get; init; }

    /// <summary>For each set of the qubits, the initial expectation value of Z on all of them.</summary>
    public IReadOnlyList<Estimate>? Polarizations { get; init; }

    /// <summary>The probability of starting in each basis state.</summary>
    public IReadOnlyList<Estimate>? Probabilities { get; init; }

    /// <summary>The covariance of each two qubits' preparation errors; 0 if they are independent.</summary>
    public Estimate[][]? Covariances { get; init; }

    /// <summary>The probability of reading each outcome (the row) from each true state (the column).</summary>
    public Estimate[][]? Readout { get; init; }

    /// <summary>When it was measured.</summary>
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
