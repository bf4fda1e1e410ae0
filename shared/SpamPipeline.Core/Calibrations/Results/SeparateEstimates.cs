namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>
/// An assumption about the CNOT's noise, without which no experiment can tell it from preparation error.
/// </summary>
internal enum PreparationEstimator
{
    /// <summary>A qubit suffers the same bit flips as control and as target (Yu and Wei, Eq. 11).</summary>
    Symmetric,

    /// <summary>The CNOT is perfect (Eq. 6).</summary>
    IdealGate,

    /// <summary>The CNOT's errors on its two qubits are independent (App. C).</summary>
    Uncorrelated,

    /// <summary>Every CNOT shrinks the signal by the same factor, so it can be extrapolated to none (App. D).</summary>
    Extrapolated,
}

/// <summary>A qubit's preparation error under each assumption.</summary>
internal sealed record SeparateEstimates
{
    /// <summary>The neighbour that served as the ancilla.</summary>
    public required int Ancilla { get; init; }

    /// <summary>Which estimate is the qubit's <see cref="QubitCalibration.Preparation"/>.</summary>
    public required PreparationEstimator Estimator { get; init; }

    /// <summary>Yu and Wei's Eq. 11. It is absent if the sweep ran the CNOT in one direction only.</summary>
    /// <inheritdoc cref="PreparationEstimator.Symmetric"/>
    /// <remarks>Absent if the CNOT was run in one direction only.</remarks>
    public Estimate? Symmetric { get; init; }

    /// <summary>Their Eq. 6, which takes the CNOT to be perfect.</summary>
    /// <inheritdoc cref="PreparationEstimator.IdealGate"/>
    public required Estimate IdealGate { get; init; }

    /// <summary>Their App. C, which takes the CNOT's bit flips to be independent.</summary>
    /// <inheritdoc cref="PreparationEstimator.Uncorrelated"/>
    public required Estimate Uncorrelated { get; init; }

    /// <summary>Their App. D, which extrapolates to no gate noise.</summary>
    /// <inheritdoc cref="PreparationEstimator.Extrapolated"/>
    public required Estimate Extrapolated { get; init; }

    /// <summary>The decay interval's lower end, before shot noise widens it. It holds under any Pauli noise.</summary>
    public required Estimate DecayLower { get; init; }

    /// <summary>The decay interval's upper end, before shot noise widens it.</summary>
    public required Estimate DecayUpper { get; init; }

    /// <summary>
    /// The chance, if the model is right, that δ_SP or the CNOT's error would come out so far beyond what is physical.
    /// </summary>
    public double? FitProbability { get; init; }

    /// <summary>The estimator that a refit asked for, if the sweep's circuits could not give it.</summary>
    public PreparationEstimator? InPlaceOf { get; init; }
}

/// <summary>The bit flips of a CNOT in one direction, if they are independent (Yu and Wei, App. C).</summary>
/// <param name="Control">The control qubit.</param>
/// <param name="Target">The target qubit.</param>
/// <param name="ControlFlip">The probability of a flip on the control.</param>
/// <param name="TargetFlip">The probability of a flip on the target.</param>
internal sealed record CnotFlips(int Control, int Target, Estimate ControlFlip, Estimate TargetFlip);
