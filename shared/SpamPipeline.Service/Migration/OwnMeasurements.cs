using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Service.Migration;

/// <summary>Takes out of a calibration what it only carried forward. The first release stored nothing else.</summary>
internal static class OwnMeasurements
{
    /// <param name="published">The calibration.</param>
    /// <param name="earlier">The one that it was completed from.</param>
    public static Calibration Of(Calibration published, Calibration? earlier)
    {
        if (earlier is null)
            return published;
        var qubitsBefore = earlier.Qubits.ToDictionary(qubit => qubit.Qubit);
        var couplersBefore = (earlier.Couplers ?? []).ToDictionary(coupler => coupler.Edge);
        return published with
        {
            Qubits = [.. published.Qubits.Select(OwnPart).OfType<QubitCalibration>()],
            Couplers = published.Couplers?.Where(IsOwnCoupler).ToList(),
            Detectors = published.Detectors?.Where(group => IsOwnGroup(group, earlier.Detectors)).ToList(),
            Pauli = published.Pauli?.Where(group => IsOwnGroup(group, earlier.Pauli)).ToList(),
            Joint = published.Joint?.Where(group => IsOwnGroup(group, earlier.Joint)).ToList(),
        };

        bool IsOwn(DateTimeOffset? time, DateTimeOffset? timeBefore) =>
            time is null || time == published.MeasuredAt || time != timeBefore;

        bool IsOwnCoupler(CouplerCalibration coupler) =>
            IsOwn(coupler.MeasuredAt, couplersBefore.GetValueOrDefault(coupler.Edge)?.MeasuredAt);

        bool IsOwnGroup(IGroupResult group, IEnumerable<IGroupResult>? before) =>
            IsOwn(
                group.MeasuredAt,
                before?.FirstOrDefault(old => QubitGroups.AreSame(old.Qubits, group.Qubits))?.MeasuredAt
            );

        QubitCalibration? OwnPart(QubitCalibration qubit)
        {
            if (!qubitsBefore.TryGetValue(qubit.Qubit, out var before))
                return qubit;

            // A sweep never finds gates calibrated, so it must not clear the mark of a report that arrives late.
            if (published.SweepId is not null && qubit.UncalibratedGates is false)
                qubit = qubit with { UncalibratedGates = null };
            return IsOwn(qubit.MeasuredAt, before.MeasuredAt) ? WithoutCarriedParts(qubit, before) : null;
        }
    }

    /// <summary>A carried part has a time of its own, which is the one that it had before.</summary>
    private static QubitCalibration WithoutCarriedParts(QubitCalibration qubit, QubitCalibration before)
    {
        bool IsCarried(DateTimeOffset? time, DateTimeOffset? timeBefore) => time == (timeBefore ?? before.MeasuredAt);
        QubitResult? Own(ResultSlot slot, QubitResult result)
        {
            var isCarried = slot.Of(before) is { } earlier && IsCarried(result.MeasuredAt, earlier.MeasuredAt);
            return isCarried ? null : result;
        }

        var carriesPreparation =
            before.Preparation is not null && IsCarried(qubit.Preparation?.MeasuredAt, before.Preparation.MeasuredAt);
        return ResultSlot.Change(carriesPreparation ? qubit.WithoutPreparation() : qubit, Own);
    }
}
