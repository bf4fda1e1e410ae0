using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Simulation;

/// <summary>A circuit's qubits, in the groups that two-qubit gates or correlated noise connect.</summary>
internal sealed class Clusters
{
    private readonly Dictionary<int, List<int>> _byQubit = [];

    public Clusters(Circuit circuit, IEnumerable<int> sources, IEnumerable<CorrelatedNoise> correlations)
    {
        foreach (var qubit in circuit.Measured.Concat(sources))
            Include(qubit);
        foreach (var operation in circuit.Operations)
        {
            Include(operation.First);
            if (!operation.Entangles)
                continue;
            Include(operation.Second);
            Join(operation.First, operation.Second);
        }

        foreach (var noise in correlations)
        {
            var present = Array.FindAll(noise.Qubits, _byQubit.ContainsKey);
            foreach (var qubit in present)
                Join(present[0], qubit);
        }
    }

    /// <summary>A qubit's cluster. All its members give the same list object, so that can serve as a key.</summary>
    public List<int> Of(int qubit) => _byQubit[qubit];

    private void Include(int qubit)
    {
        if (!_byQubit.ContainsKey(qubit))
            _byQubit[qubit] = [qubit];
    }

    private void Join(int first, int second)
    {
        var kept = Of(first);
        var merged = Of(second);
        if (merged == kept)
            return;
        kept.AddRange(merged);
        foreach (var qubit in merged)
            _byQubit[qubit] = kept;
    }
}
