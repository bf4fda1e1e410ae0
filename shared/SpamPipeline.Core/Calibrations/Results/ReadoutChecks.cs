namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>
/// Tests that a qubit's combined errors are its own and steady. Each is a change of error rate, and is zero if so.
/// Its neighbour is the other qubit of its pair; for a lone qubit, all those whose numbers have the other parity.
/// </summary>
internal sealed record ReadoutChecks : QubitResult
{
    /// <summary>The extra error when the neighbour is in the other state, over that when it is in the same.</summary>
    public required Estimate NeighbourDiffers { get; init; }

    /// <summary>The extra error when the neighbour is in 1, over that when it is in 0.</summary>
    public required Estimate NeighbourExcited { get; init; }

    /// <summary>The extra error in the later half of its circuits.</summary>
    public required Estimate Drift { get; init; }

    /// <summary>The other qubit of its pair.</summary>
    public int? Partner { get; init; }

    /// <summary>How much more often both qubits of the pair were misread than independent ones would be.</summary>
    public Estimate? JointErrors { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public double? FitProbability { get; init; }
}
