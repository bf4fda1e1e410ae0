using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Circuits;

/// <summary>A device's two-qubit gates, and the directions in which they exist.</summary>
internal sealed class NativeGates(Device device)
{
    private readonly Dictionary<(int First, int Second), Gate> _byDirection = device
        .Couplings.Select((pair, index) => (Direction: (pair[0], pair[1]), Gate: device.GateOf(index)))
        .DistinctBy(coupling => coupling.Direction)
        .ToDictionary(coupling => coupling.Direction, coupling => Operation.GateFor(coupling.Gate));

    public int QubitCount { get; } = device.QubitCount;

    public string? MidCircuitMeasure { get; } = device.MidCircuitMeasure;

    public bool Has(int first, int second) => _byDirection.ContainsKey((first, second));

    /// <summary>The gate in this direction, or else in the other.</summary>
    public Gate Between(int first, int second) => _byDirection[Has(first, second) ? (first, second) : (second, first)];

    public CircuitBuilder Circuit() => new(this);
}
