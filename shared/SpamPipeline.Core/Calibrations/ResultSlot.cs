using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Calibrations;

/// <summary>A property of a qubit that holds a result, which is carried forward as a whole.</summary>
internal sealed record ResultSlot(
    Func<QubitCalibration, QubitResult?> Of,
    Func<QubitCalibration, QubitResult?, QubitCalibration> With
)
{
    private static readonly ResultSlot[] All =
    [
        new(qubit => qubit.Bayes, (qubit, result) => qubit with { Bayes = (BayesEstimates?)result }),
        new(qubit => qubit.Bounds, (qubit, result) => qubit with { Bounds = (BoundsEstimates?)result }),
        new(qubit => qubit.Cooling, (qubit, result) => qubit with { Cooling = (CoolingEstimates?)result }),
        new(qubit => qubit.Detector, (qubit, result) => qubit with { Detector = (QubitDetector?)result }),
        new(qubit => qubit.Parallel, (qubit, result) => qubit with { Parallel = (ParallelEstimates?)result }),
        new(qubit => qubit.Pingpong, (qubit, result) => qubit with { Pingpong = (PingPongEstimates?)result }),
        new(qubit => qubit.ReadoutChecks, (qubit, result) => qubit with { ReadoutChecks = (ReadoutChecks?)result }),
        new(qubit => qubit.Repeat, (qubit, result) => qubit with { Repeat = (RepeatEstimates?)result }),
        new(qubit => qubit.CrossCheck, (qubit, result) => qubit with { CrossCheck = (CrossCheck?)result }),
        new(qubit => qubit.MidCircuit, (qubit, result) => qubit with { MidCircuit = (MidCircuitRead?)result }),
    ];

    public static IEnumerable<QubitResult> ResultsOf(QubitCalibration qubit) =>
        All.Select(slot => slot.Of(qubit)).OfType<QubitResult>();

    /// <summary>The qubit with each of its results replaced by the one chosen for that slot.</summary>
    public static QubitCalibration Fill(QubitCalibration qubit, Func<ResultSlot, QubitResult?> choose)
    {
        foreach (var slot in All)
            qubit = slot.With(qubit, choose(slot));
        return qubit;
    }
}
