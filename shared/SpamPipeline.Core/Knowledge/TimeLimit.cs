using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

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
        return calibration with
        {
            Qubits = [.. calibration.Qubits.Select(limit.OnQubit)],
            Couplers = calibration.Couplers?.Select(limit.OnCoupler).ToList(),
            Detectors = calibration.Detectors?.Select(limit.OnDetector).ToList(),
            Pauli = calibration.Pauli?.Select(limit.OnNoise).ToList(),
            Joint = calibration.Joint?.Select(limit.OnJoint).ToList(),
            Clusters = calibration.Clusters?.Select(limit.OnCluster).ToList(),
            ClusterSearches = calibration.ClusterSearches?.Select(limit.OnSearch).ToList(),
        };
    }

    private DateTimeOffset? On(DateTimeOffset? time) => time > latest ? latest : time;

    private QubitCalibration OnQubit(QubitCalibration qubit) =>
        ResultSlot.Fill(qubit, slot => OnResult(slot.Of(qubit))) with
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

    private GroupDetector OnDetector(GroupDetector group) => group with { MeasuredAt = On(group.MeasuredAt) };

    private GroupNoise OnNoise(GroupNoise group) => group with { MeasuredAt = On(group.MeasuredAt) };

    private JointPreparation OnJoint(JointPreparation group) => group with { MeasuredAt = On(group.MeasuredAt) };

    private ReadoutCluster OnCluster(ReadoutCluster group) => group with { MeasuredAt = On(group.MeasuredAt) };

    private ClusterSearch OnSearch(ClusterSearch search) => search with { MeasuredAt = On(search.MeasuredAt) };

    private Estimate? OnEstimate(Estimate? estimate) =>
        estimate?.MeasuredAt > latest ? estimate with { MeasuredAt = latest } : estimate;

    private QubitResult? OnResult(QubitResult? result) =>
        result?.MeasuredAt > latest ? result with { MeasuredAt = latest } : result;
}
