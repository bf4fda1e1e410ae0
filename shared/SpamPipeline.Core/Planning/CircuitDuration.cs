using System.Diagnostics;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Planning;

/// <summary>How long one shot of a circuit takes.</summary>
internal static class CircuitDuration
{
    // Typical of superconducting machines, for a device that gives none of its own.
    private const double DefaultPulse = 0.05;
    private const double DefaultTwoQubitGate = 0.5;
    private const double DefaultMeasurement = 2;

    /// <summary>The longest path through the gates, and then every layer of measurements, and any X between.</summary>
    public static double Microseconds(Circuit circuit, Durations? durations)
    {
        var reading = MeasurementLayers(circuit) * (durations?.Measurement ?? DefaultMeasurement);
        var flipping = circuit.Flipped.Count > 0 ? Length(Gate.X, durations) : 0;
        return LongestPath(circuit, durations) + reading + flipping;
    }

    /// <summary>Different qubits are read at once, and one qubit's readings follow one another.</summary>
    private static int MeasurementLayers(Circuit circuit) =>
        circuit.Measured.CountBy(qubit => qubit).Select(readings => readings.Value).DefaultIfEmpty().Max();

    private static double LongestPath(Circuit circuit, Durations? durations)
    {
        var freeAt = new Dictionary<int, double>();
        foreach (var (gate, first, second, _) in circuit.Operations)
        {
            var start = Math.Max(freeAt.GetValueOrDefault(first), freeAt.GetValueOrDefault(second));
            freeAt[first] = start + Length(gate, durations);
            if (second != Operation.NoQubit)
                freeAt[second] = freeAt[first];
        }

        return freeAt.Values.DefaultIfEmpty().Max();
    }

    private static double Length(Gate gate, Durations? durations) =>
        gate switch
        {
            Gate.Rz or Gate.Barrier => 0,
            Gate.Sx or Gate.X => durations?.Pulse ?? DefaultPulse,
            Gate.Cx or Gate.Cz or Gate.Ecr => durations?.TwoQubitGate ?? DefaultTwoQubitGate,
            _ => throw new UnreachableException($"{gate} has no duration."),
        };
}
