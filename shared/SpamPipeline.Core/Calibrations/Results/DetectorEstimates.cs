using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>One qubit's detector. Its element for outcome 0 is π₀·I + π_x·X + π_y·Y + π_z·Z.</summary>
internal sealed record QubitDetector : QubitResult
{
    /// <summary>The coefficient of I.</summary>
    public required Estimate Pi0 { get; init; }

    /// <summary>The coefficient of X.</summary>
    public required Estimate PiX { get; init; }

    /// <summary>The coefficient of Y.</summary>
    public required Estimate PiY { get; init; }

    /// <summary>The coefficient of Z.</summary>
    public required Estimate PiZ { get; init; }

    /// <summary>The same as matrices, one for each outcome.</summary>
    public IReadOnlyList<ComplexMatrix>? Elements { get; init; }

    /// <summary>
    /// The most that the off-diagonal parts can change an outcome's probability. Shot noise alone makes it positive.
    /// </summary>
    public double NonClassical { get; init; }

    /// <summary>Whether δ_SP was measured. If not, it is booked as the detector's error.</summary>
    public bool PreparationKnown { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public double? FitProbability { get; init; }

    internal override double? UnjudgedFit => FitProbability;
}

/// <summary>The joint detector of two or three qubits.</summary>
internal sealed record GroupDetector : IGroupResult
{
    /// <summary>The physical qubits; the first is bit 0 of an outcome and of a matrix index.</summary>
    public required IReadOnlyList<int> Qubits { get; init; }

    /// <summary>The POVM, one matrix for each outcome.</summary>
    public required IReadOnlyList<ComplexMatrix> Elements { get; init; }

    /// <summary>About the largest standard error of an element's Pauli coefficients.</summary>
    public double StdError { get; init; }

    /// <inheritdoc cref="QubitDetector.NonClassical"/>
    public double NonClassical { get; init; }

    /// <summary>
    /// The most that an outcome's probability differs from that of independent detectors. Shot noise alone makes it
    /// positive.
    /// </summary>
    public double Crosstalk { get; init; }

    /// <inheritdoc cref="QubitDetector.PreparationKnown"/>
    public bool PreparationKnown { get; init; }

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
