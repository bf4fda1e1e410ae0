using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Circuits;

/// <summary>A device's two-qubit gate and the directions in which it exists.</summary>
internal sealed class NativeGates(Device device)
{
    private readonly HashSet<(int First, int Second)> _directions =
    [
        .. device.Couplings.Select(pair => (pair[0], pair[1])),
    ];

    public int QubitCount { get; } = device.QubitCount;

    public Gate Gate { get; } = Operation.GateFor(device.TwoQubitGate ?? TwoQubitGate.Cz);

    public bool Has(int first, int second) => _directions.Contains((first, second));

    public CircuitBuilder Circuit() => new(this);
}
