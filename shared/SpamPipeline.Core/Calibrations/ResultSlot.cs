using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Calibrations;

/// <summary>Where a qubit holds one kind of result, which is carried forward as a whole.</summary>
/// <param name="Kind">The name of its protocol, or of its check.</param>
/// <param name="Of">Reads it.</param>
/// <param name="With">Replaces or removes it.</param>
internal sealed record ResultSlot(
    string Kind,
    Func<QubitCalibration, QubitResult?> Of,
    Func<QubitCalibration, QubitResult?, QubitCalibration> With
)
{
    private static readonly ResultSlot[] Typed =
    [
        new("detector", qubit => qubit.Detector, (qubit, result) => qubit with { Detector = (QubitDetector?)result }),
        new("bounds", qubit => qubit.Bounds, (qubit, result) => qubit with { Bounds = (BoundsEstimates?)result }),
        new("bayes", qubit => qubit.Bayes, (qubit, result) => qubit with { Bayes = (BayesEstimates?)result }),
        new(
            "pingpong",
            qubit => qubit.Pingpong,
            (qubit, result) => qubit with { Pingpong = (PingPongEstimates?)result }
        ),
        new("cooling", qubit => qubit.Cooling, (qubit, result) => qubit with { Cooling = (CoolingEstimates?)result }),
        new(
            "parallel",
            qubit => qubit.Parallel,
            (qubit, result) => qubit with { Parallel = (ParallelEstimates?)result }
        ),
        new(
            "readoutChecks",
            qubit => qubit.ReadoutChecks,
            (qubit, result) => qubit with { ReadoutChecks = (ReadoutChecks?)result }
        ),
        new("repeat", qubit => qubit.Repeat, (qubit, result) => qubit with { Repeat = (RepeatEstimates?)result }),
        new(
            "crossCheck",
            qubit => qubit.CrossCheck,
            (qubit, result) => qubit with { CrossCheck = (CrossCheck?)result }
        ),
        new(
            "midcircuit",
            qubit => qubit.MidCircuit,
            (qubit, result) => qubit with { MidCircuit = (MidCircuitRead?)result }
        ),
    ];

    /// <summary>The slot of a protocol whose results are <see cref="NamedEstimates"/>.</summary>
    public static ResultSlot Named(string protocol) =>
        new(
            protocol,
            qubit => qubit.Results?.GetValueOrDefault(protocol),
            (qubit, result) =>
                qubit with
                {
                    Results = ByProtocol.With(qubit.Results, protocol, (NamedEstimates?)result),
                }
        );

    /// <summary>The slots that hold a result in a qubit.</summary>
    public static IEnumerable<ResultSlot> In(QubitCalibration qubit) =>
        Typed.Where(slot => slot.Of(qubit) is not null).Concat(qubit.Results?.Keys.Select(Named) ?? []);

    /// <summary>The qubit with each of its results changed, or removed for null.</summary>
    public static QubitCalibration Change(QubitCalibration qubit, Func<ResultSlot, QubitResult, QubitResult?> change) =>
        In(qubit).Aggregate(qubit, (changed, slot) => slot.With(changed, change(slot, slot.Of(qubit)!)));
}
