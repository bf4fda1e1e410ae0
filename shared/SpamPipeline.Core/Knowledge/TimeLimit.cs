using SpamPipeline.Core.Calibrations;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// Brings each part that is dated after its calibration back to the calibration's time. One mistyped year would
/// otherwise win over every measurement to come.
/// </summary>
internal sealed class TimeLimit(DateTimeOffset? latest)
{
    public static Calibration Apply(Calibration calibration)
    {
        var limit = new TimeLimit(calibration.MeasuredAt);
        return GroupSlot.Change(calibration, group => group.Stamped(limit.On(group.MeasuredAt), group.Simulated)) with
        {
            Qubits = [.. calibration.Qubits.Select(limit.OnQubit)],
            Couplers = calibration.Couplers?.Select(limit.OnCoupler).ToList(),
        };
    }

    private DateTimeOffset? On(DateTimeOffset? time) => time > latest ? latest : time;

    private QubitCalibration OnQubit(QubitCalibration qubit) =>
        ResultSlot.Change(qubit, (_, result) => result with { MeasuredAt = On(result.MeasuredAt) }) with
        {
            MeasuredAt = On(qubit.MeasuredAt),
            Spam0 = OnEstimate(qubit.Spam0),
            Spam1 = OnEstimate(qubit.Spam1),
            Preparation = OnEstimate(qubit.Preparation),
        };

    private CouplerCalibration OnCoupler(CouplerCalibration coupler) =>
        coupler with
        {
            MeasuredAt = On(coupler.MeasuredAt),
            Error = OnEstimate(coupler.Error),
        };

    private Estimate? OnEstimate(Estimate? estimate) =>
        estimate?.MeasuredAt > latest ? estimate with { MeasuredAt = latest } : estimate;
}
