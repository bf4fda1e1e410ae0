using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Parallelism;

namespace SpamPipeline.Core.Planning;

/// <summary>The parallel protocol's groups: one for each qubit, in a round after all others.</summary>
internal static class ComparisonGroups
{
    public static IReadOnlyList<PlannedGroup> After(
        IReadOnlyList<PlannedGroup> groups,
        Device device,
        SweepSettings settings,
        IReadOnlyList<int> qubits
    )
    {
        if (!ProtocolCatalog.Select(settings.Protocols).OfType<ParallelProtocol>().Any())
            return groups;
        var round = groups.Max(group => group.Round) + 1;
        var batches = Batches(device, qubits);
        return [.. groups, .. qubits.Select(qubit => new PlannedGroup([qubit], round, []) { Batch = batches[qubit] })];
    }

    /// <summary>
    /// Gives coupled qubits different batches. Breadth first, this needs only two unless a loop has an odd length.
    /// </summary>
    private static Dictionary<int, int> Batches(Device device, IReadOnlyList<int> qubits)
    {
        var measured = qubits.ToHashSet();
        var edges = Edge.ByQubit(device.Couplings.Where(pair => pair.All(measured.Contains)).Select(Edge.Of));
        var batches = new Dictionary<int, int>();
        foreach (var root in qubits)
        {
            var frontier = new Queue<int>([root]);
            while (frontier.TryDequeue(out var qubit))
            {
                if (batches.ContainsKey(qubit))
                    continue;
                var neighbours = edges[qubit].Select(edge => edge.Other(qubit)).ToList();
                var taken = neighbours.Where(batches.ContainsKey).Select(neighbour => batches[neighbour]);
                batches[qubit] = Enumerable.Range(0, qubits.Count).Except(taken).First();
                neighbours.ForEach(frontier.Enqueue);
            }
        }

        return batches;
    }
}
