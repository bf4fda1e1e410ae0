using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Makes a calibration complete: what it did not measure comes from the one before, with its own time.</summary>
internal static class CarryForward
{
    public static Calibration Onto(Calibration fresh, Calibration? earlier, int qubitCount)
    {
        var qubits = (earlier?.Qubits ?? [])
            .Where(qubit => qubit.Qubit < qubitCount)
            .ToDictionary(qubit => qubit.Qubit);
        foreach (var measured in fresh.Qubits)
        {
            var qubit = measured with { MeasuredAt = measured.MeasuredAt ?? fresh.MeasuredAt };
            if (qubits.TryGetValue(qubit.Qubit, out var before))
            {
                qubit = ProtocolCatalog.All.Aggregate(qubit, (merged, protocol) =>
                    protocol.CarryForward(merged, before)
                );
            }

            qubits[qubit.Qubit] = qubit.WithReadoutDerived();
        }

        var couplers = (earlier?.Couplers ?? [])
            .Where(coupler => coupler.Edge.High < qubitCount)
            .ToDictionary(coupler => coupler.Edge);
        foreach (var coupler in fresh.Couplers ?? [])
        {
            couplers[coupler.Edge] = couplers.TryGetValue(coupler.Edge, out var before)
                ? ProtocolCatalog.All.Aggregate(coupler, (merged, protocol) => protocol.CarryForward(merged, before))
                : coupler;
        }

        var carried = earlier is null
            ? fresh
            : ProtocolCatalog.All.Aggregate(fresh, (merged, protocol) => protocol.CarryForward(merged, earlier));
        return carried with
        {
            Qubits = [.. qubits.Values.OrderBy(qubit => qubit.Qubit)],
            Couplers =
                couplers.Count == 0
                    ? null
                    : [.. couplers.Values.OrderBy(coupler => (coupler.Edge.Low, coupler.Edge.High))],
        };
    }
}
