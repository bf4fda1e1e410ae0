using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// Makes a calibration complete: what it did not measure comes from the one before, with its own time.
/// </summary>
internal static class CarryForward
{
    public static Calibration Onto(Calibration fresh, Calibration? earlier, int qubitCount)
    {
        var qubits = Qubits(fresh, earlier?.Qubits ?? [], qubitCount);
        var couplers = Couplers(fresh.Couplers ?? [], earlier?.Couplers ?? [], qubitCount);
        var carried = earlier is null ? fresh : FilledIn(fresh, earlier);
        return carried with { Qubits = [.. qubits], Couplers = couplers.Count == 0 ? null : [.. couplers] };
    }

    private static List<QubitCalibration> Qubits(
        Calibration fresh,
        IEnumerable<QubitCalibration> earlier,
        int qubitCount
    )
    {
        var qubits = earlier.Where(qubit => qubit.Qubit < qubitCount).ToDictionary(qubit => qubit.Qubit);
        foreach (var measured in fresh.Qubits)
        {
            var qubit = measured with { MeasuredAt = measured.MeasuredAt ?? fresh.MeasuredAt };
            if (qubits.TryGetValue(qubit.Qubit, out var before))
                qubit = FilledIn(qubit, before);
            qubits[qubit.Qubit] = qubit.WithReadoutDerived();
        }

        return [.. qubits.Values.OrderBy(qubit => qubit.Qubit)];
    }

    private static List<CouplerCalibration> Couplers(
        IEnumerable<CouplerCalibration> fresh,
        IEnumerable<CouplerCalibration> earlier,
        int qubitCount
    )
    {
        var couplers = earlier.Where(coupler => coupler.Edge.High < qubitCount).ToDictionary(coupler => coupler.Edge);
        foreach (var measured in fresh)
        {
            var before = couplers.GetValueOrDefault(measured.Edge);
            couplers[measured.Edge] = before is null ? measured : FilledIn(measured, before);
        }

        return [.. couplers.Values.OrderBy(coupler => coupler.Edge.Low).ThenBy(coupler => coupler.Edge.High)];
    }

    private static QubitCalibration FilledIn(QubitCalibration fresh, QubitCalibration earlier)
    {
        foreach (var protocol in ProtocolCatalog.All)
            fresh = protocol.CarryForward(fresh, earlier);
        return fresh;
    }

    private static CouplerCalibration FilledIn(CouplerCalibration fresh, CouplerCalibration earlier)
    {
        foreach (var protocol in ProtocolCatalog.All)
            fresh = protocol.CarryForward(fresh, earlier);
        return fresh;
    }

    private static Calibration FilledIn(Calibration fresh, Calibration earlier)
    {
        foreach (var protocol in ProtocolCatalog.All)
            fresh = protocol.CarryForward(fresh, earlier);
        return fresh;
    }
}
