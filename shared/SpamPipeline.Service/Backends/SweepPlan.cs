using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Backends;

/// <summary>The part of a sweep that is fixed when it starts, with the device as it was then.</summary>
internal sealed record SweepPlan(
    string Id,
    RegisteredDevice Device,
    SweepSettings Settings,
    IReadOnlyList<PlannedGroup> Groups,
    DateTimeOffset PlannedAt
)
{
    private NativeGates? _gates;

    /// <summary>What the budget allowed when it started, as a multiple of its estimate.</summary>
    public double? BudgetHeadroom { get; init; }

    internal string[] ProtocolNames =>
        [.. ProtocolCatalog.Select(Settings.Protocols).Select(protocol => protocol.Name)];

    public GroupContext Context(int group) => Groups[group].Context(_gates ??= new NativeGates(Device), Settings);
}
