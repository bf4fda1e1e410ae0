using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Formats.Ibm;

/// <summary>Reads how long a machine's instructions take from IBM's properties.</summary>
internal static class IbmDurations
{
    private const int Decimals = 6;

    /// <summary>Groups run side by side, so the slowest working part sets the pace.</summary>
    public static Durations Of(IbmProperties properties, IEnumerable<IbmGate> twoQubitGates) =>
        new()
        {
            Pulse = Longest(properties.GatesNamed("sx", qubits: 1)),
            TwoQubitGate = Longest(twoQubitGates),
            Measurement = Longest(properties.Qubits.Where(qubit => qubit.Operational()), "readout_length"),
        };

    private static double? Longest(IEnumerable<IbmGate> gates) =>
        Longest(gates.Where(gate => !gate.Broken).Select(gate => gate.Parameters), "gate_length");

    private static double? Longest(IEnumerable<IbmValue[]> parts, string name)
    {
        var longest = parts.Select(values => values.Find(name)?.Microseconds).Where(Durations.IsValid).Max();
        return longest is { } microseconds ? Math.Round(microseconds, Decimals) : null;
    }
}
