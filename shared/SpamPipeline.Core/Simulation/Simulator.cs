using System.Collections.Concurrent;
using System.Numerics.Tensors;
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
    private readonly ILookup<int, ReadoutCrosstalk> _crosstalkByVictim;
    private readonly Dictionary<int, Circuit> _circuitOfQubit = [];

    public Simulator(Device device)
    {
        var noise = device.Simulator ?? new NoiseModel();
        _qubits = noise.ByQubit(device.QubitCount);
        _couplers = noise.ByEdge();
        _correlations = noise.Correlations ?? [];
        _disturbances = noise.Disturbances ?? [];
        _crosstalkByVictim = (noise.Crosstalk ?? []).ToLookup(crosstalk => crosstalk.Qubit);
    }

    /// <summary>A copy that knows what runs on each qubit, and whose detectors hold the disturbances.</summary>
    private Simulator(Simulator calm, IReadOnlyList<Circuit> circuits)
    {
        _qubits = DisturbedQubits.During(Circuit.Beside(circuits), calm._qubits, calm._disturbances);
        _couplers = calm._couplers;
        _correlations = calm._correlations;
        _channels = calm._channels;
        _crosstalkByVictim = calm._crosstalkByVictim;
        foreach (var circuit in circuits)
        {
            var gates = circuit.Operations.Where(operation => operation.Gate != Gate.Barrier);
            var driven = gates.SelectMany(gate => new[] { gate.First, gate.Second });
            foreach (var qubit in driven.Concat(circuit.Measured))
                _circuitOfQubit[qubit] = circuit;
        }
    }

    /// <summary>Whether it has yet to be told what runs beside a circuit, and that would change the counts.</summary>
    public bool NeedsNeighbors => _circuitOfQubit.Count == 0 && _disturbances.Count + _crosstalkByVictim.Count > 0;

    /// <summary>The simulator for any one of some circuits that run side by side, and may disturb each other.</summary>
    public Simulator During(params IReadOnlyList<Circuit> circuits) =>
        NeedsNeighbors ? new Simulator(this, circuits) : this;

    /// <summary>The exact distribution of a narrow circuit's outcomes.</summary>
    public double[] Probabilities(Circuit circuit)
    {
        var crosstalk = new CircuitCrosstalk(circuit, _crosstalkByVictim);
        var all = new double[1 << crosstalk.Width];
        Array.Fill(all, 1);
        foreach (var cluster in During(circuit).Distributions(circuit, crosstalk))
        {
            for (var outcome = 0; outcome < all.Length; outcome++)
                all[outcome] *= cluster.ProbabilityOf(outcome);
        }

        return OfFirst(circuit.Measured.Count, crosstalk.Misread(all));
    }

    /// <summary>
    /// Draws counts. The time grows with the number of distinct outcomes, and only logarithmically with the shots.
    /// </summary>
    public Counts Run(Circuit circuit, long shots, Random random)
    {
        var crosstalk = new CircuitCrosstalk(circuit, _crosstalkByVictim);
        List<Draw> draws = [new Draw(new ulong[Bits.Words(crosstalk.Width)], shots)];
        foreach (var cluster in During(circuit).Distributions(circuit, crosstalk))
            draws = DrawCluster(draws, cluster, random);
        draws = crosstalk.Misread(draws, random);

        ulong[] packed = [.. draws.SelectMany(draw => draw.Outcome)];
        double[] weights = [.. draws.Select(draw => (double)draw.Shots)];
        var drawn = new Outcomes(crosstalk.Width, packed, weights);
        int[] readBits = [.. Enumerable.Range(0, circuit.Measured.Count)];
        return new Counts(crosstalk.Sources.Count == 0 ? drawn : drawn.Select(readBits));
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

    /// <summary>Those of a circuit's own clusters, and of the sources of its crosstalk in circuits beside it.</summary>
    private IEnumerable<ClusterDistribution> Distributions(Circuit circuit, CircuitCrosstalk crosstalk)
    {
        var sources = crosstalk.Sources.ToLookup(source => _circuitOfQubit.GetValueOrDefault(source, circuit));
        var beside = sources
            .Where(other => other.Key != circuit)
            .SelectMany(other => Distributions(other.Key with { Measured = [] }, [.. other], crosstalk));
        return Distributions(circuit, [.. sources[circuit]], crosstalk).Concat(beside);
    }

    private IEnumerable<ClusterDistribution> Distributions(Circuit circuit, int[] sources, CircuitCrosstalk crosstalk)
    {
        var clusters = new Clusters(circuit, sources, _correlations);
        var operations = circuit
            .Operations.Where(operation => operation.Gate != Gate.Barrier)
            .ToLookup(operation => clusters.Of(operation.First));
        var bitsOf = Enumerable.Range(0, circuit.Measured.Count).ToLookup(bit => clusters.Of(circuit.Measured[bit]));
        var sourcesOf = sources.ToLookup(clusters.Of);
        foreach (var cluster in circuit.Measured.Concat(sources).Select(clusters.Of).Distinct())
        {
            int[] bits = [.. bitsOf[cluster]];

            // Measured qubits come first, so that summing over the others folds the upper bits away.
            var qubits = bits.Select(bit => circuit.Measured[bit]).Union(cluster).ToList();
            Require.That(
                qubits.Count <= LargestCluster,
                $"The circuit entangles {qubits.Count} qubits; the simulator takes up to {LargestCluster}."
            );
            var placeOfBit = Array.ConvertAll(bits, bit => qubits.IndexOf(circuit.Measured[bit]));
            var correlations = _correlations
                .Select(noise => LocalCorrelation.Within(qubits, noise))
                .Where(correlation => correlation.Places.Length > 0)
                .ToList();
            bool[] flipped = [.. qubits.Select(circuit.Flipped.Contains)];

            double[] Given(ClusterStart start)
            {
                var noise = qubits.ConvertAll(qubit => start.NoiseOf(qubit, _qubits[qubit]));
                var state = Evolve(qubits, noise, operations[cluster].Where(start.Performs), correlations);
                var branches = Branches(state, sourcesOf[cluster].Select(source => qubits.IndexOf(source)));
                return [.. branches.SelectMany(branch => Read(branch, noise, correlations, placeOfBit, flipped))];
            }

            yield return new ClusterDistribution(
                [.. bits, .. sourcesOf[cluster].Select(crosstalk.HiddenBit)],
                Mixture(ClusterStart.All(qubits, _qubits), Given)
            );
        }
    }

    private static double[] Mixture(List<ClusterStart> starts, Func<ClusterStart, double[]> distributionOf)
    {
        double[]? mixture = null;
        foreach (var start in starts)
        {
            var distribution = distributionOf(start);
            mixture ??= new double[distribution.Length];
            TensorPrimitives.MultiplyAdd<double>(distribution, start.Chance, mixture, mixture);
        }

        return mixture!;
    }

    /// <summary>A state's part for each value of the qubits at these places, the first being the lowest bit.</summary>
    private static IEnumerable<DensityMatrix> Branches(DensityMatrix state, IEnumerable<int> places)
    {
        IEnumerable<DensityMatrix> branches = [state];
        foreach (var place in places.Reverse())
            branches = branches.SelectMany(branch => new[] { branch.Where(place, 0), branch.Where(place, 1) });
        return branches;
    }

    /// <summary>The distribution of a cluster's bits.</summary>
    private static double[] Read(
        DensityMatrix state,
        List<QubitNoise> qubits,
        List<LocalCorrelation> correlations,
        int[] placeOfBit,
        bool[] flipped
    )
    {
        var read = state.Measure([.. qubits.Select(qubit => qubit.Detector())]);
        var measured = placeOfBit.Distinct().Count();
        if (measured == placeOfBit.Length)
            return OfFirst(measured, correlations.Aggregate(read, (soFar, correlation) => correlation.Misread(soFar)));

        Require.That(
            placeOfBit.Length <= RepeatedReads.MostBits,
            $"The circuit reads {placeOfBit.Length} bits from qubits that interact; "
                + $"the simulator takes up to {RepeatedReads.MostBits}."
        );
        var repeated = new RepeatedReads(qubits[..measured], placeOfBit, flipped);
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
        List<QubitNoise> noise,
        IEnumerable<Operation> operations,
        List<LocalCorrelation> correlations
    )
    {
        var state = new DensityMatrix([.. noise.Select(qubit => qubit.State())]);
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
}
