namespace SpamPipeline.Core;

/// <summary>A flipped circuit to run.</summary>
/// <param name="Qubits">The qubits that get an X first.</param>
/// <param name="Bias">The most bias that it removes from an observable between −1 and 1.</param>
/// <param name="Shots">Its share of the budget; 0 if it would add more noise than it removes bias.</param>
public sealed record PlannedFlip(IReadOnlyList<int> Qubits, double Bias, long Shots);

/// <summary>Which flipped circuits are worth running, and how to share a budget of shots among them.</summary>
/// <param name="Calibration">The calibration that was used.</param>
/// <param name="RawShots">The share of the circuit itself.</param>
/// <param name="Flipped">The flipped circuits, those that remove most bias first.</param>
/// <param name="RemainingBias">The most bias left once those with shots are run.</param>
/// <param name="StdError">The shot noise of an observable between −1 and 1, before the readout is inverted.</param>
public sealed record FlipPlan(
    CalibrationReference Calibration,
    long RawShots,
    IReadOnlyList<PlannedFlip> Flipped,
    double RemainingBias,
    double StdError
)
{
    /// <summary>Reasons to doubt the errors that it was planned with.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}
