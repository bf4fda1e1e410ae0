using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>
/// Covers the qubits with pairs, each qubit with its best ancilla, and colours the pairs into rounds.
/// </summary>
internal static class SweepPlanner
{
    public static IReadOnlyList<PlannedGroup> Plan(Device device, SweepSettings settings, Calibration? latest)
    {
        var asked = settings.Qubits ?? Enumerable.Range(0, device.QubitCount);
        var qubits = asked.Except(device.BrokenQubits ?? []).Order().ToList();
        Require.That(qubits.Count > 0, "Every qubit asked for is listed in the device's brokenQubits.");

        var protocols = ProtocolCatalog.Select(settings.Protocols);
        var shared = SharedGroups(device, settings, latest, qubits);
        var sharedRounds = shared.Where(group => !group.Named).Max(group => group.Round) + 1;
        var outline = new SweepOutline(device, settings, qubits, sharedRounds);
        var own = protocols
            .SelectMany(protocol => protocol.OwnGroups(outline), (protocol, group) => (protocol.Name, group))
            .ToLookup(each => each.Name, each => each.group);
        if (own.Count == 0)
            return shared;

        string[] sharing = [.. protocols.Select(protocol => protocol.Name).Where(name => !own.Contains(name))];
        var groups = sharing.Length == 0 ? [] : shared.ConvertAll(group => group with { Protocols = sharing });
        foreach (var ofProtocol in own)
        {
            var round = groups.Select(group => group.Round + 1).DefaultIfEmpty().Max();
            groups.AddRange(
                ofProtocol.Select(group => new PlannedGroup(group.Qubits, round, Serves: [])
                {
                    Batch = group.Batch,
                    Protocols = [ofProtocol.Key],
                })
            );
        }

        return groups;
    }

    private static List<PlannedGroup> SharedGroups(
        Device device,
        SweepSettings settings,
        Calibration? latest,
        List<int> qubits
    )
    {
        var needsPairs = ProtocolCatalog.Select(settings.Protocols).Any(protocol => protocol.UsesPairs);
        var servedByPair = needsPairs ? AncillaChoice.Pairs(qubits, new ExpectedErrors(device, latest)) : [];
        var alone = qubits.Except(servedByPair.Values.SelectMany(served => served));

        var rounds = new Rounds();
        foreach (var pair in Outward(servedByPair.Keys))
            rounds.Place([pair.Low, pair.High], serves: servedByPair[pair]);
        foreach (var qubit in alone)
            rounds.Place([qubit], serves: [qubit]);
        foreach (var named in settings.Groups ?? [])
            rounds.Place(named, serves: []);
        return rounds.Groups;
    }

    /// <summary>
    /// Breadth first. In this order, greedy colouring of a tree needs no more rounds than its busiest qubit has pairs.
    /// </summary>
    private static IEnumerable<Edge> Outward(IEnumerable<Edge> edges)
    {
        var byQubit = Edge.ByQubit(edges);
        var seen = new HashSet<Edge>();
        foreach (var root in byQubit.Select(entry => entry.Key).Order())
        {
            var frontier = new Queue<int>([root]);
            while (frontier.TryDequeue(out var qubit))
            {
                foreach (var edge in byQubit[qubit])
                {
                    if (!seen.Add(edge))
                        continue;
                    frontier.Enqueue(edge.Other(qubit));
                    yield return edge;
                }
            }
        }
    }

    private sealed class Rounds
    {
        private readonly HashSet<(int Qubit, int Round)> _busy = [];

        public List<PlannedGroup> Groups { get; } = [];

        /// <summary>Adds a group to the first round in which all its qubits are free.</summary>
        public void Place(int[] qubits, IReadOnlyList<int> serves)
        {
            var round = 0;
            while (qubits.Any(qubit => _busy.Contains((qubit, round))))
                round++;
            foreach (var qubit in qubits)
                _busy.Add((qubit, round));
            Groups.Add(new PlannedGroup(qubits, round, serves));
        }
    }
}
