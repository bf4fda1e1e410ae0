using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// Marks the values that came from the simulator. Each part has its own mark, which is carried forward with it.
/// </summary>
internal static class SimulatedValues
{
    /// <summary>Records where a calibration came from, before anything is carried into it.</summary>
    public static Calibration WithSource(Calibration fresh, CalibrationOrigin source)
    {
        var marked = source == CalibrationOrigin.Simulator ? Mark(fresh, _ => true) : fresh;
        return marked with { Source = source };
    }

    /// <summary>Marks each part whose time of measurement passes a test. Other marks stay.</summary>
    public static Calibration Mark(Calibration calibration, Func<DateTimeOffset?, bool> wasSimulatedAt)
    {
        bool? MarkAt(DateTimeOffset? time, bool? mark) => wasSimulatedAt(time ?? calibration.MeasuredAt) ? true : mark;

        QubitResult? OnResult(QubitResult? result, DateTimeOffset? qubitTime) =>
            result is null
                ? null
                : result with
                {
                    Simulated = MarkAt(result.MeasuredAt ?? qubitTime, result.Simulated),
                };

        QubitCalibration OnQubit(QubitCalibration qubit)
        {
            var preparationMark = MarkAt(qubit.Preparation?.MeasuredAt ?? qubit.MeasuredAt, qubit.PreparationSimulated);
            return ResultSlot.Fill(qubit, slot => OnResult(slot.Of(qubit), qubit.MeasuredAt)) with
            {
                Simulated = MarkAt(qubit.MeasuredAt, qubit.Simulated),
                PreparationSimulated = qubit.Preparation is null ? null : preparationMark,
            };
        }

        CouplerCalibration OnCoupler(CouplerCalibration coupler) =>
            coupler.Error is { } error
                ? coupler with
                {
                    Simulated = MarkAt(error.MeasuredAt ?? coupler.MeasuredAt, coupler.Simulated),
                }
                : coupler;

        GroupDetector OnDetector(GroupDetector group) =>
            group with
            {
                Simulated = MarkAt(group.MeasuredAt, group.Simulated),
            };

        JointPreparation OnJoint(JointPreparation group) =>
            group with
            {
                Simulated = MarkAt(group.MeasuredAt, group.Simulated),
            };

        GroupNoise OnNoise(GroupNoise group) => group with { Simulated = MarkAt(group.MeasuredAt, group.Simulated) };

        ReadoutCluster OnCluster(ReadoutCluster group) =>
            group with
            {
                Simulated = MarkAt(group.MeasuredAt, group.Simulated),
            };

        ClusterSearch OnSearch(ClusterSearch search) =>
            search with
            {
                Simulated = MarkAt(search.MeasuredAt, search.Simulated),
            };

        return calibration with
        {
            Qubits = [.. calibration.Qubits.Select(OnQubit)],
            Couplers = calibration.Couplers?.Select(OnCoupler).ToList(),
            Detectors = calibration.Detectors?.Select(OnDetector).ToList(),
            Pauli = calibration.Pauli?.Select(OnNoise).ToList(),
            Joint = calibration.Joint?.Select(OnJoint).ToList(),
            Clusters = calibration.Clusters?.Select(OnCluster).ToList(),
            ClusterSearches = calibration.ClusterSearches?.Select(OnSearch).ToList(),
        };
    }

    /// <summary>The times at which its parts without a mark were measured.</summary>
    public static IEnumerable<DateTimeOffset> UnmarkedTimes(Calibration calibration) =>
        Parts(calibration)
            .Where(part => part.Simulated is not true)
            .Select(part => part.MeasuredAt ?? calibration.MeasuredAt)
            .OfType<DateTimeOffset>()
            .Distinct();

    /// <summary>Null if no part of it is simulated.</summary>
    public static Warning? WarningOf(Calibration calibration) =>
        WarningOf(Parts(calibration).Where(part => part.Simulated is true).SelectMany(part => part.Qubits));

    /// <summary>Null for no qubits.</summary>
    public static Warning? WarningOf(IEnumerable<int> qubits)
    {
        var numbers = qubits.Distinct().Order().ToList();
        if (numbers.Count == 0)
            return null;
        return WarningCode.SimulatedCalibration.Saying(
            $"Errors of qubit {Require.List(numbers)} came from the simulator, and say nothing of a real machine. "
                + "Measure them on the machine with the same protocols, or withdraw the simulated calibrations."
        );
    }

    private static IEnumerable<Part> Parts(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
        {
            yield return new Part([qubit.Qubit], qubit.MeasuredAt, qubit.Simulated);
            if (qubit.Preparation is { } preparation)
            {
                yield return new Part(
                    [qubit.Qubit],
                    preparation.MeasuredAt ?? qubit.MeasuredAt,
                    qubit.PreparationSimulated
                );
            }

            foreach (var result in ResultSlot.ResultsOf(qubit))
                yield return new Part([qubit.Qubit], result.MeasuredAt ?? qubit.MeasuredAt, result.Simulated);
        }

        foreach (var coupler in calibration.Couplers ?? [])
        {
            if (coupler.Error is { } error)
                yield return new Part(coupler.Qubits, error.MeasuredAt ?? coupler.MeasuredAt, coupler.Simulated);
        }

        IGroupResult[] groups =
        [
            .. calibration.Detectors ?? [],
            .. calibration.Pauli ?? [],
            .. calibration.Joint ?? [],
            .. calibration.Clusters ?? [],
        ];
        foreach (var group in groups)
            yield return new Part(group.Qubits, group.MeasuredAt, group.Simulated);
    }

    private sealed record Part(IReadOnlyList<int> Qubits, DateTimeOffset? MeasuredAt, bool? Simulated);
}
