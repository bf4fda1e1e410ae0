using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Protocols.Parallelism;

internal static class UncoupledBatches
{
    /// <summary>
    /// Gives coupled qubits different batches. Breadth first, this needs only two unless a loop has an odd length.
    /// </summary>
    public static Dictionary<int, int> Of(Device device, IReadOnlyList<int> qubits)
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
