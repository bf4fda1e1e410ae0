namespace SpamPipeline.Core.Calibrations;

/// <summary>One thing that was measured. It keeps its kind, qubits and time when it is carried forward.</summary>
/// <param name="Kind">Such as "spam", "preparation", or the name of a protocol.</param>
/// <param name="Qubits">One qubit, a coupler or a group.</param>
/// <param name="MeasuredAt">Null only in a calibration without a time.</param>
/// <param name="Simulated">True if it came from the simulator.</param>
/// <param name="FitProbability">The chance of so poor a fit, unless that is warned of otherwise.</param>
internal sealed record MeasuredPart(
    string Kind,
    IReadOnlyList<int> Qubits,
    DateTimeOffset? MeasuredAt,
    bool? Simulated,
    double? FitProbability = null
)
{
    /// <summary>The same wherever this measurement is carried to.</summary>
    public (string What, DateTimeOffset? MeasuredAt) Identity => ($"{Kind} {string.Join(',', Qubits)}", MeasuredAt);

    public static IEnumerable<MeasuredPart> In(Calibration calibration)
    {
        var ofGroups =
            from slot in GroupSlot.In(calibration)
            from each in slot.Of(calibration)!
            select new MeasuredPart(slot.Kind, each.Qubits, each.MeasuredAt, each.Simulated, each.FitProbability);
        var parts = calibration
            .Qubits.SelectMany(In)
            .Concat((calibration.Couplers ?? []).SelectMany(In))
            .Concat(ofGroups);
        return parts.Select(part => part.MeasuredAt is null ? part with { MeasuredAt = calibration.MeasuredAt } : part);
    }

    private static IEnumerable<MeasuredPart> In(QubitCalibration qubit)
    {
        int[] alone = [qubit.Qubit];
        yield return new("spam", alone, qubit.MeasuredAt, qubit.Simulated);
        if (qubit.Preparation is { } preparation)
        {
            yield return new(
                "preparation",
                alone,
                preparation.MeasuredAt ?? qubit.MeasuredAt,
                qubit.PreparationSimulated
            );
        }

        if (qubit.ReadoutChecks is { JointErrors: { } joint } checks)
            yield return new("jointErrors", alone, joint.MeasuredAt ?? checks.MeasuredAt ?? qubit.MeasuredAt, null);

        foreach (var slot in ResultSlot.In(qubit))
        {
            var result = slot.Of(qubit)!;
            yield return new(
                slot.Kind,
                alone,
                result.MeasuredAt ?? qubit.MeasuredAt,
                result.Simulated,
                result.UnjudgedFit
            );
        }
    }

    private static IEnumerable<MeasuredPart> In(CouplerCalibration coupler)
    {
        yield return new("coupler", coupler.Qubits, coupler.MeasuredAt, null);
        if (coupler.Error is { } error)
            yield return new("couplerError", coupler.Qubits, error.MeasuredAt ?? coupler.MeasuredAt, coupler.Simulated);
    }
}
