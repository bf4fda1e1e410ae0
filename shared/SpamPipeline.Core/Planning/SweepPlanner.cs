using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>Qubits that are measured together.</summary>
/// <param name="Qubits">Usually a coupled pair, the lower first.</param>
/// <param name="Round">Groups of one round share no qubit and run at once.</param>
/// <param name="Serves">The qubits for which this group is the first choice.</param>
internal sealed record PlannedGroup(IReadOnlyList<int> Qubits, int Round, IReadOnlyList<int> Serves)
{
    /// <summary>A group that the user named serves no qubit: it is measured only as a whole.</summary>
    internal bool Named => Serves.Count == 0;

    public GroupContext Context(NativeGates gates, SweepSettings settings) => new(Qubits, gates, settings, Named);
}

/// <summary>Covers the qubits with pairs, each qubit with its best ancilla, and colours the pairs into rounds.</summary>
internal sealed class SweepPlanner
{
    /// <summary>Every pair that shares a qubit costs a round. This keeps one excellent qubit from serving a whole well-connected device.</summary>
    private const int MostPairsOnAQubit = 3;

    /// <summary>Added to the error of a coupler last measured as broken, so that it is retried only when nothing else is left.</summary>
    private const double LastResort = 100;

    private readonly double[] _readoutErrors;
    private readonly HashSet<int> _dead;
    private readonly Dictionary<Edge, double> _gateErrors = [];

    private SweepPlanner(Device device, Calibration? latest)
    {
        var simulated = device.Simulator?.ByQubit(device.QubitCount);
        _readoutErrors =
        [
            .. device.ReadoutErrors
                ?? simulated?.Select(qubit => (qubit.Readout0 + qubit.Readout1) / 2)
                ?? new double[device.QubitCount],
        ];
        _dead = [.. Enumerable.Range(0, device.QubitCount).Where(qubit => _readoutErrors[qubit] > 0.475)];
        foreach (
            var qubit in (latest?.Qubits ?? []).Where(qubit =>
                qubit.Qubit < device.QubitCount && qubit.Spam0 is not null
            )
        )
        {
            _readoutErrors[qubit.Qubit] = (1 - qubit.Spam.Contrast) / 2;
            if (qubit.Status == QubitStatus.Dead)
                _dead.Add(qubit.Qubit);
            else
                _dead.Remove(qubit.Qubit);
        }

        _dead.UnionWith(device.BrokenQubits ?? []);
        var simulatedCouplers = device.Simulator?.ByEdge();
        var measured = (latest?.Couplers ?? [])
            .Where(coupler => coupler.MeasuredAt is not null)
            .ToDictionary(coupler => coupler.Edge);
        foreach (var (index, edge) in device.Couplings.Select(Edge.Of).Index())
        {
            var coupler = measured.GetValueOrDefault(edge);
            var reported = device.CouplingErrors?[index] ?? simulatedCouplers?.Invoke(edge).TotalError();
            _gateErrors[edge] =
                coupler?.Status == CouplerStatus.Broken ? LastResort : reported ?? coupler?.Error?.Value ?? 0;
        }

        foreach (var edge in (device.BrokenCouplings ?? []).Select(Edge.Of))
            _gateErrors.Remove(edge);
    }

    public static IReadOnlyList<PlannedGroup> Plan(Device device, SweepSettings settings, Calibration? latest)
    {
        var qubits = (settings.Qubits ?? Enumerable.Range(0, device.QubitCount))
            .Except(device.BrokenQubits ?? [])
            .Order()
            .ToList();
        Require.That(qubits.Count > 0, "Every qubit asked for is listed in the device's brokenQubits.");
        var pairs = ProtocolCatalog.Select(settings.Protocols).Any(protocol => protocol.UsesPairs)
            ? new SweepPlanner(device, latest).Pairs(qubits)
            : [];
        var alone = qubits.Except(pairs.Values.SelectMany(served => served));

        var busy = new HashSet<(int Qubit, int Round)>();
        PlannedGroup Place(int[] group, IReadOnlyList<int> serves)
        {
            var round = 0;
            while (group.Any(qubit => busy.Contains((qubit, round))))
                round++;
            busy.UnionWith(group.Select(qubit => (qubit, round)));
            return new PlannedGroup(group, round, serves);
        }

        return
        [
            .. Outward(pairs.Keys).Select(edge => Place([edge.Low, edge.High], pairs[edge])),
            .. alone.Select(qubit => Place([qubit], [qubit])),
            .. (settings.Groups ?? []).Select(group => Place(group, [])),
        ];
    }

    /// <summary>Breadth first. In this order, greedy colouring of a tree needs no more rounds than its busiest qubit has pairs.</summary>
    private static IEnumerable<Edge> Outward(IEnumerable<Edge> edges)
    {
        var byQubit = ByQubit(edges);
        var seen = new HashSet<Edge>();
        foreach (var root in byQubit.Select(entry => entry.Key).Order())
        {
            var frontier = new Queue<int>([root]);
            while (frontier.TryDequeue(out var qubit))
            {
                foreach (var edge in byQubit[qubit].Where(seen.Add))
                {
                    frontier.Enqueue(edge.Other(qubit));
                    yield return edge;
                }
            }
        }
    }

    private static ILookup<int, Edge> ByQubit(IEnumerable<Edge> edges) =>
        edges
            .SelectMany(edge => new[] { (Qubit: edge.Low, Edge: edge), (Qubit: edge.High, Edge: edge) })
            .ToLookup(end => end.Qubit, end => end.Edge);

    private Dictionary<Edge, List<int>> Pairs(List<int> qubits)
    {
        var choices = ByQubit(_gateErrors.Keys.Where(edge => !_dead.Contains(edge.Low) && !_dead.Contains(edge.High)));
        var pairs = new Dictionary<Edge, List<int>>();
        var load = new int[_readoutErrors.Length];
        foreach (var qubit in qubits.Where(choices.Contains).OrderBy(qubit => choices[qubit].Count()))
        {
            var best = choices[qubit]
                .MinBy(edge =>
                    (
                        _gateErrors[edge] >= 0.5,
                        !pairs.ContainsKey(edge) && Math.Max(load[edge.Low], load[edge.High]) >= MostPairsOnAQubit,
                        _gateErrors[edge] + _readoutErrors[edge.Other(qubit)],
                        !pairs.ContainsKey(edge),
                        load[edge.Other(qubit)]
                    )
                );
            if (pairs.TryAdd(best, []))
                (load[best.Low], load[best.High]) = (load[best.Low] + 1, load[best.High] + 1);
            pairs[best].Add(qubit);
        }

        return pairs;
    }
}
