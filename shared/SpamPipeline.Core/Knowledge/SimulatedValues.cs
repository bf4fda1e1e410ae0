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

        QubitCalibration OnQubit(QubitCalibration qubit)
        {
            var preparationMark = MarkAt(qubit.Preparation?.MeasuredAt ?? qubit.MeasuredAt, qubit.PreparationSimulated);
            QubitResult Marked(QubitResult result) =>
                result with
                {
                    Simulated = MarkAt(result.MeasuredAt ?? qubit.MeasuredAt, result.Simulated),
                };
            return ResultSlot.Change(qubit, (_, result) => Marked(result)) with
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

        IGroupResult OnGroup(IGroupResult group) =>
            group.Stamped(group.MeasuredAt, MarkAt(group.MeasuredAt, group.Simulated));

        return GroupSlot.Change(calibration, OnGroup) with
        {
            Qubits = [.. calibration.Qubits.Select(OnQubit)],
            Couplers = calibration.Couplers?.Select(OnCoupler).ToList(),
        };
    }

    /// <summary>Null if none of its errors is simulated. A search for clusters holds none.</summary>
    public static Warning? WarningOf(Calibration calibration)
    {
        var simulated = MeasuredPart
            .In(calibration)
            .Where(part => part.Simulated is true && part.Kind != GroupSlot.Searches.Kind);
        return WarningOf(simulated.SelectMany(part => part.Qubits));
    }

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
}
