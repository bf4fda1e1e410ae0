using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Service.Backends;

/// <summary>The part of a sweep that is fixed when it starts, with the device as it was then.</summary>
internal sealed record SweepPlan(
    string Id,
    DeviceDefinition Device,
    SweepSettings Settings,
    IReadOnlyList<PlannedGroup> Groups,
    DateTimeOffset PlannedAt
)
{
    private NativeGates? _gates;

    /// <summary>What the budget allowed when it started, as a multiple of its estimate.</summary>
    public double? BudgetHeadroom { get; init; }

    /// <summary>What it was priced by. Its jobs follow from this and the limits, so neither may change.</summary>
    public required Tariff Tariff { get; init; }

    public required JobLimits Limits { get; init; }

    public SweepForecast? Forecast { get; init; }

    internal bool SharesShots => Groups.Any(group => group.Share is not null);

    internal string[] ProtocolNames =>
        [.. ProtocolCatalog.Select(Settings.Protocols).Select(protocol => protocol.Name)];

    public GroupContext Context(int group)
    {
        _gates ??= new NativeGates(Device);
        return Groups[group].Context(_gates, Settings);
    }

    /// <summary>How many bits each part of a circuit has.</summary>
    public int[] PartWidths(PackedCircuit circuit) =>
        [.. circuit.Parts.Select(part => Groups[part.Group].Measured(part.Reads).Count())];

    /// <summary>The qubit that a whole circuit measures into each bit.</summary>
    public int[] Qubits(PackedCircuit circuit) =>
        [.. circuit.Parts.SelectMany(part => Groups[part.Group].Measured(part.Reads))];

    /// <summary>How many bits a whole circuit has.</summary>
    public int Width(PackedCircuit circuit) => PartWidths(circuit).Sum();
}
