using System.Collections.Concurrent;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Simulation;

/// <summary>
/// Runs native circuits under a device's noise, as one density matrix for each cluster of interacting qubits.
/// </summary>
internal sealed class Simulator
{
    private const int LargestCluster = 10;

    private readonly QubitNoise[] _qubits;
    private readonly Func<Edge, CouplerNoise> _couplers;
    private readonly IReadOnlyList<CorrelatedNoise> _correlations;
    private readonly ConcurrentDictionary<Operation, double[]> _channels = new();
    private readonly IReadOnlyList<Disturbance> _disturbances = [];

    public Simulator(Device device)
    {
        var noise = device.Simulator ?? new NoiseModel();
        _qubits = noise.ByQubit(device.QubitCount);
        _couplers = noise.ByEdge();
        _correlations = noise.Correlations ?? [];
        _disturbances = noise.Disturbances ?? [];
    }

    /// <summary>A copy with other detectors, and no disturbances left to apply.</summary>
    private Simulator(Simulator calm, QubitNoise[] qubits)
    {
        _qubits = qubits;
        _couplers = calm._couplers;
        _correlations = calm._correlations;
        _channels = calm._channels;
    }

    /// <summary>The simulator for any one of some circuits that run side by side, and may disturb each other.</summary>
    public Simulator During(params IReadOnlyList<Circuit> circuits) =>
        _disturbances.Count == 0
            ? this
            : new Simulator(this, DisturbedQubits.During(Circuit.Beside(circuits), _qubits, _disturbances));

    /// <summary>The exact distribution of a narrow circuit's outcomes.</summary>
    public double[] Probabilities(Circuit circuit)
    {
        var all = new double[1 << circuit.Measured.Count];
        Array.Fill(all, 1);
        foreach (var cluster in During(circuit).Distributions(circuit))
        {
            for (var outcome = 0; outcome < all.Length; outcome++)
                all[outcome] *= cluster.ProbabilityOf(outcome);
        }

        return all;
    }

    /// <summary>
    /// Draws counts. The time grows with the number of distinct outcomes, and only logarithmically with the shots.
    /// </summary>
    public Counts Run(Circuit circuit, long shots, Random random)
    {
        var width = circuit.Measured.Count;
        List<Draw> draws = [new Draw(new ulong[Bits.Words(width)], shots)];
        foreach (var cluster in During(circuit).Distributions(circuit))
            draws = DrawCluster(draws, cluster, random);

        ulong[] packed = [.. draws.SelectMany(draw => draw.Outcome)];
        double[] weights = [.. draws.Select(draw => (double)draw.Shots)];
        return new Counts(new Outcomes(width, packed, weights));
    }

    /// <summary>Splits the shots of each outcome so far by what one more cluster reads.</summary>
    private static List<Draw> DrawCluster(List<Draw> soFar, ClusterDistribution cluster, Random random)
    {
        var draws = new List<Draw>();
        foreach (var draw in soFar)
        {
            var split = Sampling.Multinomial(random, draw.Shots, cluster.Probabilities);
            for (var local = 0; local < split.Length; local++)
            {
                if (split[local] != 0)
                    draws.Add(new Draw(cluster.Extend(draw.Outcome, local), split[local]));
            }
        }

        return draws;
    }

    private IEnumerable<ClusterDistribution> Distributions(Circuit circuit)
    {
        var clusters = new Clusters(circuit, _correlations);
        var operations = circuit
            .Operations.Where(operation => operation.Gate != Gate.Barrier)
            .ToLookup(operation => clusters.Of(operation.First));
        var allBits = Enumerable.Range(0, circuit.Measured.Count);
        foreach (var bitsOfCluster in allBits.GroupBy(bit => clusters.Of(circuit.Measured[bit])))
        {
            var cluster = bitsOfCluster.Key;
            int[] bits = [.. bitsOfCluster];

            // Measured qubits come first, so that summing over the others folds the upper bits away.
            var qubits = bits.Select(bit => circuit.Measured[bit]).Union(cluster).ToList();
            Require.That(
                qubits.Count <= LargestCluster,
                $"The circuit entangles {qubits.Count} qubits; the simulator takes up to {LargestCluster}."
            );
            var placeOfBit = Array.ConvertAll(bits, bit => qubits.IndexOf(circuit.Measured[bit]));
            yield return new ClusterDistribution(bits, Read(qubits, operations[cluster], placeOfBit));
        }
    }

    /// <summary>The distribution of a cluster's bits after its gates.</summary>
    private double[] Read(List<int> qubits, IEnumerable<Operation> operations, int[] placeOfBit)
    {
        var correlations = _correlations
            .Select(noise => LocalCorrelation.Within(qubits, noise))
            .Where(correlation => correlation.Places.Length > 0)
            .ToList();
        var state = Evolve(qubits, operations, correlations);
        var read = state.Measure([.. qubits.Select(qubit => _qubits[qubit].Detector())]);
        var measured = placeOfBit.Max() + 1;
        if (measured == placeOfBit.Length)
            return OfFirst(measured, correlations.Aggregate(read, (soFar, correlation) => correlation.Misread(soFar)));

        Require.That(
            placeOfBit.Length <= RepeatedReads.MostBits,
            $"The circuit reads {placeOfBit.Length} bits from qubits that interact; "
                + $"the simulator takes up to {RepeatedReads.MostBits}."
        );
        var repeated = new RepeatedReads([.. qubits.Take(measured).Select(qubit => _qubits[qubit])], placeOfBit);
        var populations = state.Measure([.. qubits.Select(_ => new QubitNoise().Detector())]);
        var joint = repeated.Distribution(OfFirst(measured, populations), OfFirst(measured, read));
        return correlations.Aggregate(joint, repeated.Misread);
    }

    /// <summary>Sums a distribution over all but its first qubits.</summary>
    private static double[] OfFirst(int qubits, double[] distribution)
    {
        var probabilities = new double[1 << qubits];
        foreach (var (outcome, probability) in distribution.Index())
            probabilities[outcome % probabilities.Length] += probability;
        return probabilities;
    }

    private DensityMatrix Evolve(
        List<int> qubits,
        IEnumerable<Operation> operations,
        List<LocalCorrelation> correlations
    )
    {
        var state = new DensityMatrix([.. qubits.Select(qubit => _qubits[qubit].State())]);
        foreach (var correlation in correlations)
            state.FlipTogether(correlation.Places, correlation.Noise.Preparation);

        foreach (var operation in operations)
        {
            if (operation.Gate == Gate.Rz)
            {
                state.RotateZ(qubits.IndexOf(operation.First), operation.Angle);
                continue;
            }

            state.Apply(Channel(operation), qubits.IndexOf(operation.First), qubits.IndexOf(operation.Second));
            foreach (var correlation in correlations)
            {
                if (correlation.Follows(operation))
                    state.FlipTogether(correlation.Places, correlation.Noise.Gate);
            }
        }

        return state;
    }

    private double[] Channel(Operation operation) =>
        _channels.GetOrAdd(operation, static (key, simulator) => simulator.BuildChannel(key), this);

    private double[] BuildChannel(Operation operation)
    {
        var first = _qubits[operation.First];
        if (!operation.Entangles)
            return Channels.Pulse(first, quarterTurns: operation.Gate == Gate.X ? 2 : 1).ToRowMajorArray();
        var coupler = _couplers(new Edge(operation.First, operation.Second));
        return Channels.Entangler(operation.Gate, coupler, first, _qubits[operation.Second]).ToRowMajorArray();
    }

    /// <summary>The shots that agree on the clusters drawn so far.</summary>
    private readonly record struct Draw(ulong[] Outcome, long Shots);
}
