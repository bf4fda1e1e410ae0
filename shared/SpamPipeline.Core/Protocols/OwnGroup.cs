using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Protocols;

/// <summary>Qubits that one protocol measures together.</summary>
/// <param name="Qubits">In the order of their bits.</param>
/// <param name="Batch">Set if groups of one size differ in their circuits. Its meaning is the protocol's own.</param>
internal sealed record OwnGroup(IReadOnlyList<int> Qubits, int? Batch = null);

/// <summary>What a protocol may go by in choosing its own groups.</summary>
/// <param name="Device">The device.</param>
/// <param name="Settings">The sweep's settings.</param>
/// <param name="Qubits">Those to be measured, in order.</param>
/// <param name="SharedRounds">How many rounds the shared pairs and lone qubits take.</param>
internal sealed record SweepOutline(Device Device, SweepSettings Settings, IReadOnlyList<int> Qubits, int SharedRounds);
