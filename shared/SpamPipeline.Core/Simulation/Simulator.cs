using System.Collections.Concurrent;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Simulation;

/// <summary>Runs native circuits under a device's noise, as one density matrix for each cluster of interacting qubits.</summary>
internal sealed class Simulator
{
    private const int LargestCluster = 10;

    private readonly QubitNoise[] _qubits;
    private readonly Func<Edge, CouplerNoise> _couplers;
    private readonly IReadOnlyList<CorrelatedNoise> _correlations;
    private readonly ConcurrentDictionary<Operation, double[]> _channels = new();

    public Simulator(Device device)
    {
        var noise = device.Simulator ?? new NoiseModel();
        _qubits = noise.ByQubit(device.QubitCount);
        _couplers = noise.ByEdge();
        _correlations = noise.Correlations ?? [];
    }

    /// <summary>The exact distribution of a narrow circuit's outcomes.</summary>
    public double[] Probabilities(Circuit circuit)
    {
        var all = new double[1 << circuit.Measured.Count];
        Array.Fill(all, 1);
        foreach (var (bits, probabilities) in Distributions(circuit))
        {
            for (var outcome = 0; outcome < all.Length; outcome++)
            {
                var local = 0;
                for (var k = 0; k < bits.Length; k++)
                    local |= (outcome >> bits[k] & 1) << k;
                all[outcome] *= probabilities[local];
            }
        }

        return all;
    }

    /// <summary>Draws counts. The time grows with the number of distinct outcomes, and only logarithmically with the shots.</summary>
    public Counts Run(Circuit circuit, long shots, Random random)
    {
        var width = circuit.Measured.Count;
        List<(ulong[] Outcome, long Shots)> drawn = [(new ulong[Bits.Words(width)], shots)];
        foreach (var (bits, probabilities) in Distributions(circuit))
        {
            var next = new List<(ulong[], long)>();
            foreach (var (outcome, count) in drawn)
            {
                var split = Sampling.Multinomial(random, count, probabilities);
                for (var local = 0; local < split.Length; local++)
                {
                    if (split[local] == 0)
                        continue;
                    var extended = (ulong[])outcome.Clone();
                    for (var k = 0; k < bits.Length; k++)
                        Bits.Set(extended, bits[k], local >> k & 1);
                    next.Add((extended, split[local]));
                }
            }

            drawn = next;
        }

        return new Counts(
            new Outcomes(
                width,
                [.. drawn.SelectMany(entry => entry.Outcome)],
                [.. drawn.Select(entry => (double)entry.Shots)]
            )
        );
    }

    /// <summary>For each cluster, the circuit's bits that it measures and their distribution.</summary>
    private IEnumerable<(int[] Bits, double[] Probabilities)> Distributions(Circuit circuit)
    {
        var clusters = Clusters(circuit);
        var operations = circuit
            .Operations.Where(operation => operation.Gate != Gate.Barrier)
            .ToLookup(operation => clusters[operation.First]);
        foreach (var measured in circuit.Measured.Index().GroupBy(entry => clusters[entry.Item]))
        {
            // Measured qubits come first, so that summing over the others folds the upper bits away.
            var qubits = measured.Select(entry => entry.Item).Union(measured.Key).ToList();
            Require.That(
                qubits.Count <= LargestCluster,
                $"The circuit entangles {qubits.Count} qubits; the simulator takes up to {LargestCluster}."
            );
            int[] bits = [.. measured.Select(entry => entry.Index)];
            var probabilities = new double[1 << bits.Length];
            foreach (var (outcome, probability) in Evolve(qubits, operations[measured.Key]).Index())
                probabilities[outcome % probabilities.Length] += probability;
            yield return (bits, probabilities);
        }
    }

    /// <summary>The distribution of reading all of a cluster's qubits after its gates.</summary>
    private double[] Evolve(List<int> qubits, IEnumerable<Operation> operations)
    {
        var correlations = _correlations
            .Select(noise =>
                (
                    Noise: noise,
                    Places: noise.Qubits.Select(qubit => qubits.IndexOf(qubit)).Where(place => place >= 0).ToArray()
                )
            )
            .Where(entry => entry.Places.Length > 0)
            .ToList();
        var state = new DensityMatrix([.. qubits.Select(qubit => _qubits[qubit].State())]);
        correlations.ForEach(entry => state.FlipTogether(entry.Places, entry.Noise.Preparation));
        foreach (var operation in operations)
        {
            if (operation.Gate == Gate.Rz)
            {
                state.RotateZ(qubits.IndexOf(operation.First), operation.Angle);
                continue;
            }

            state.Apply(Channel(operation), qubits.IndexOf(operation.First), qubits.IndexOf(operation.Second));
            foreach (var (noise, places) in correlations)
            {
                if (!operation.Entangles && noise.Qubits[0] == operation.First)
                    state.FlipTogether(places, noise.Gate);
            }
        }

        var read = state.Measure([.. qubits.Select(qubit => _qubits[qubit].Detector())]);
        foreach (var (noise, places) in correlations)
        {
            var (before, flip) = (read, places.Sum(place => 1 << place));
            read =
            [
                .. before.Select(
                    (probability, outcome) => (1 - noise.Readout) * probability + noise.Readout * before[outcome ^ flip]
                ),
            ];
        }

        return read;
    }

    /// <summary>Maps each qubit to the list, shared within a cluster, of those that two-qubit gates or correlated noise connect it to.</summary>
    private Dictionary<int, List<int>> Clusters(Circuit circuit)
    {
        var clusters = new Dictionary<int, List<int>>();
        List<int> Of(int qubit) => clusters.TryGetValue(qubit, out var cluster) ? cluster : clusters[qubit] = [qubit];
        void Join(int first, int second)
        {
            var (kept, merged) = (Of(first), Of(second));
            if (merged == kept)
                return;
            kept.AddRange(merged);
            merged.ForEach(qubit => clusters[qubit] = kept);
        }

        foreach (var qubit in circuit.Measured)
            Of(qubit);
        foreach (var operation in circuit.Operations)
            Join(operation.First, operation.Entangles ? operation.Second : operation.First);
        foreach (var present in _correlations.Select(noise => Array.FindAll(noise.Qubits, clusters.ContainsKey)))
            Array.ForEach(present, qubit => Join(present[0], qubit));

        return clusters;
    }

    private double[] Channel(Operation operation) =>
        _channels.GetOrAdd(
            operation,
            static (gate, self) =>
            {
                var first = self._qubits[gate.First];
                var channel = gate.Entangles
                    ? Channels.Entangler(
                        gate.Gate,
                        self._couplers(new Edge(gate.First, gate.Second)),
                        first,
                        self._qubits[gate.Second]
                    )
                    : Channels.Pulse(first, gate.Gate == Gate.X ? 2 : 1);
                return channel.ToRowMajorArray();
            },
            this
        );
}
