using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Protocols.Bounds;
using SpamPipeline.Core.Protocols.Cooling;
using SpamPipeline.Core.Protocols.Crosstalk;
using SpamPipeline.Core.Protocols.Detector;
using SpamPipeline.Core.Protocols.Joint;
using SpamPipeline.Core.Protocols.Parallelism;
using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Protocols.PingPong;
using SpamPipeline.Core.Protocols.Probe;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Repeat;
using SpamPipeline.Core.Protocols.Separate;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols;

/// <summary>The registered protocols, and running those that a sweep asks for.</summary>
internal static class ProtocolCatalog
{
    /// <summary>In the order of fitting: a protocol comes after those that it needs.</summary>
    private static readonly IProtocol[] BuiltIn =
    [
        new ReadoutProtocol(),
        new SeparateProtocol(),
        new RepeatProtocol(),
        new MidCircuitProtocol(),
        new BoundsProtocol(),
        new BayesProtocol(),
        new DetectorProtocol(),
        new PauliProtocol(),
        new ParallelProtocol(),
        new PingPongProtocol(),
        new ProbeProtocol(),
        new CoolingProtocol(),
        new JointProtocol(),
        new CrosstalkProtocol(),
    ];

    private static readonly AsyncLocal<IProtocol[]?> Extended = new();

    public static IReadOnlyList<IProtocol> All => Extended.Value ?? BuiltIn;

    /// <summary>Every protocol's name, for a message.</summary>
    public static string Names => string.Join(", ", All.Select(protocol => protocol.Name));

    /// <summary>Adds a protocol for the caller's flow of work alone, as a line above would for everyone.</summary>
    public static void Include(IProtocol protocol) => Extended.Value = [.. All, protocol];

    /// <summary>The named protocols and all that they need.</summary>
    public static IReadOnlyList<IProtocol> Select(IReadOnlyList<string> names)
    {
        Require.That(names.Count > 0, "protocols is empty; name at least one, or leave it out.");
        Require.NoNulls(names, "protocols");
        foreach (var name in names)
        {
            Require.That(
                All.Any(known => known.Name == name),
                $"There is no protocol {Require.Quote(name)}; " + $"choose from {Names}."
            );
        }

        // Needs point to earlier protocols, so one pass from the last also finds the needs of needs.
        var wanted = names.ToHashSet();
        foreach (var protocol in All.Reverse())
        {
            if (wanted.Contains(protocol.Name))
                wanted.UnionWith(protocol.NeedsBeside(names));
        }

        return [.. All.Where(protocol => wanted.Contains(protocol.Name))];
    }

    public static IReadOnlyList<GroupCircuit> Circuits(GroupContext group) =>
        [.. RunBy(group).SelectMany(protocol => protocol.Circuits(group))];

    public static GroupFit Fit(GroupContext group, IReadOnlyList<Observation> observations)
    {
        var counts = GroupCounts.Of(group, observations);
        var fit = new GroupFit([.. group.Qubits.Select(qubit => new QubitCalibration { Qubit = qubit })]);
        foreach (var protocol in RunBy(group))
        {
            Cancellation.Check();
            fit = protocol.Fit(group, counts, fit);
        }
        return fit;
    }

    /// <summary>Every protocol's results in a calibration.</summary>
    public static IReadOnlyList<ResultTable> Tables(Calibration calibration)
    {
        var tables = All.SelectMany(
            protocol => protocol.Tables(calibration),
            (protocol, layout) => ResultTable.Of(protocol.Name, layout, calibration)
        );
        return [.. tables.OfType<ResultTable>()];
    }

    private static IEnumerable<IProtocol> RunBy(GroupContext group) =>
        Select(group.Settings.Protocols).Where(protocol => group.Protocols?.Contains(protocol.Name) ?? true);
}
