using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// Makes what is known of a device: for each parameter, its newest measurement that no newer one contradicts. Each
/// goes by its own time, whichever calibration brought it. Of two made at one time, the fresh one wins.
/// </summary>
internal static class CarryForward
{
    public static Calibration Onto(Calibration fresh, Calibration? earlier, int qubitCount)
    {
        fresh = AsMeasured(fresh);
        earlier = OnDevice(DatedWithCouplers(earlier ?? new Calibration { Qubits = [] }), qubitCount);
        var couplers = Couplers(fresh.Couplers ?? [], earlier.Couplers ?? []);
        var merged = WithGroups(fresh, earlier) with
        {
            Qubits = Qubits(fresh.Qubits, earlier.Qubits),
            Couplers = couplers.Count == 0 ? null : couplers,
        };
        var known = Contradictions.SetAside(CarriedClusters.Into(merged, fresh, earlier));
        var warnings = CalibrationWarnings.OfWhole(known);
        return known with { Warnings = warnings.Count == 0 ? null : warnings };
    }

    /// <summary>A fresh calibration with a time on each part, and none later than its own.</summary>
    public static Calibration AsMeasured(Calibration fresh) => DatedWithCouplers(TimeLimit.Apply(fresh));

    /// <summary>Gives the calibration's time to each qubit and group that has none of its own.</summary>
    public static Calibration Dated(Calibration calibration)
    {
        var time = calibration.MeasuredAt;
        DateTimeOffset? TimeOf(QubitCalibration qubit) =>
            new[] { qubit.Spam0?.MeasuredAt, qubit.Spam1?.MeasuredAt }.Max() ?? qubit.MeasuredAt ?? time;
        IGroupResult WithTime(IGroupResult group) => group.Stamped(group.MeasuredAt ?? time, group.Simulated);

        return GroupSlot.Change(CarriedClusters.WithImpliedSearch(calibration), WithTime) with
        {
            Qubits = [.. calibration.Qubits.Select(qubit => qubit with { MeasuredAt = TimeOf(qubit) })],
        };
    }

    private static Calibration DatedWithCouplers(Calibration calibration)
    {
        var time = calibration.MeasuredAt;

        // A sweep only repeats its device's list of broken couplers, while a report says how they were at its time.
        var isReport = calibration.Source is CalibrationOrigin.Import or CalibrationOrigin.Reported;
        CouplerCalibration WithTime(CouplerCalibration coupler) =>
            coupler.Error is null && !isReport ? coupler : coupler with { MeasuredAt = coupler.MeasuredAt ?? time };
        return Dated(calibration) with { Couplers = calibration.Couplers?.Select(WithTime).ToList() };
    }

    private static Calibration OnDevice(Calibration calibration, int qubitCount) =>
        calibration with
        {
            Qubits = [.. calibration.Qubits.Where(qubit => qubit.Qubit < qubitCount)],
            Couplers = calibration.Couplers?.Where(coupler => coupler.Edge.High < qubitCount).ToList(),
        };

    private static List<QubitCalibration> Qubits(
        IEnumerable<QubitCalibration> fresh,
        IEnumerable<QubitCalibration> earlier
    )
    {
        var qubits = earlier.ToDictionary(qubit => qubit.Qubit);
        foreach (var measured in fresh)
        {
            var before = qubits.GetValueOrDefault(measured.Qubit);
            var merged = before is null ? measured : new QubitMerge(measured, before).Result();
            qubits[measured.Qubit] = merged.WithReadoutDerived();
        }

        return [.. qubits.Values.OrderBy(qubit => qubit.Qubit)];
    }

    private static List<CouplerCalibration> Couplers(
        IEnumerable<CouplerCalibration> fresh,
        IEnumerable<CouplerCalibration> earlier
    )
    {
        var couplers = earlier.ToDictionary(coupler => coupler.Edge);
        foreach (var measured in fresh)
        {
            var before = couplers.GetValueOrDefault(measured.Edge);
            couplers[measured.Edge] = before is null ? measured : Newer(measured, before);
        }

        return [.. couplers.Values.OrderBy(coupler => coupler.Edge.Low).ThenBy(coupler => coupler.Edge.High)];
    }

    /// <summary>A coupler that is only listed has no time, and counts as fresh.</summary>
    private static CouplerCalibration Newer(CouplerCalibration fresh, CouplerCalibration earlier)
    {
        var (newer, older) = fresh.MeasuredAt < earlier.MeasuredAt ? (earlier, fresh) : (fresh, earlier);
        static DateTimeOffset? ErrorTime(CouplerCalibration coupler) => coupler.Error?.MeasuredAt ?? coupler.MeasuredAt;
        var hasNewestError = newer.Error is not null && !(ErrorTime(newer) < ErrorTime(older));
        if (newer.Status != CouplerStatus.Ok || hasNewestError || older.Error is null)
            return newer;
        var error = older.Error with { MeasuredAt = ErrorTime(older) };
        return newer with { Error = error, Directions = older.Directions, Simulated = older.Simulated };
    }

    /// <summary>The newest result of each kind for each set of qubits. Clusters have rules of their own.</summary>
    private static Calibration WithGroups(Calibration fresh, Calibration earlier)
    {
        var slots = GroupSlot.In(fresh).Concat(GroupSlot.In(earlier)).Except([GroupSlot.Clusters, GroupSlot.Searches]);
        return slots.Aggregate(fresh, (merged, slot) => slot.With(merged, Newest(slot)));

        IEnumerable<IGroupResult> Newest(GroupSlot slot) =>
            (slot.Of(fresh) ?? [])
                .Concat(slot.Of(earlier) ?? [])
                .OrderByDescending(group => group.MeasuredAt)
                .DistinctBy(group => group.Qubits.ToHashSet(), HashSet<int>.CreateSetComparer());
    }
}
