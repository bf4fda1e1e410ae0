using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Crosstalk;
using SpamPipeline.Core.Protocols.PingPong;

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
        var groups = protocols is [CrosstalkProtocol] ? [] : SmallGroups(device, settings, latest, qubits);
        if (!protocols.OfType<CrosstalkProtocol>().Any())
            return groups;
        var nextRound = groups.Select(group => group.Round + 1).DefaultIfEmpty().Max();
        return [.. groups, new PlannedGroup(qubits, nextRound, Serves: []) { Whole = true }];
    }

    private static IReadOnlyList<PlannedGroup> SmallGroups(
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
        return ComparisonGroups.After(WithOnePingPongRound(rounds.Groups, settings, qubits), device, settings, qubits);
    }

    /// <summary>The trains need no partner, so they are not run again in each round of pairs.</summary>
    private static List<PlannedGroup> WithOnePingPongRound(
        List<PlannedGroup> groups,
        SweepSettings settings,
        List<int> qubits
    )
    {
        var hasTrains = ProtocolCatalog.Select(settings.Protocols).OfType<PingPongProtocol>().Any();
        if (!hasTrains || groups.TrueForAll(group => group.Named || group.Round == 0))
            return groups;
        var round = groups.Max(group => group.Round) + 1;
        return
        [
            .. groups.Select(group => group with { Pingpong = false }),
            .. qubits.Select(qubit => new PlannedGroup([qubit], round, Serves: []) { Pingpong = true }),
        ];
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
