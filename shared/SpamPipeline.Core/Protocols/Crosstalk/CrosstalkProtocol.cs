using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Crosstalk;

/// <summary>Prepares random strings on all the qubits at once, and finds those whose readout is correlated.</summary>
/// <remarks>It runs on one whole group, since separate groups' counts would not show their joint errors.</remarks>
internal sealed class CrosstalkProtocol : IProtocol
{
    public const string ProtocolName = "crosstalk";
    public const int Strings = 128;

    public string Name => ProtocolName;

    public string Summary => "Finds clusters of up to three qubits whose readout is correlated.";

    public string PoorFitAdvice =>
        "Its readout may depend on a qubit outside its cluster, or it drifted during the sweep. "
        + "Sweep again, or use other qubits.";

    public void Check(SweepSettings settings, Device device) =>
        Require.That(
            (settings.Qubits?.Count ?? device.QubitCount) <= CrosstalkFit.MostQubits,
            $"The crosstalk protocol searches up to {CrosstalkFit.MostQubits} qubits at once; list fewer in qubits."
        );

    public IEnumerable<OwnGroup> OwnGroups(SweepOutline sweep) => [new(sweep.Qubits)];

    /// <summary>Each qubit is prepared in each value for the sweep's shots, as in the readout protocol.</summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext group)
    {
        var random = Seeds.Stream(group.Settings.Seed!.Value, ProtocolName);
        return BalancedStrings(group.Qubits.Count, random).Select(values => Build(group, values));
    }

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        var found = CrosstalkFit.Of(group.Qubits, [.. counts[ProtocolName].Select(Run)]);
        return fit with
        {
            Qubits = [.. found.Qubits.Select(qubit => qubit.MarkedIfDead())],
            Crosstalk = new CrosstalkFinding(found.ClusterSearches, found.Clusters),
        };
    }

    /// <summary>Other protocols' estimates rest on their own combined errors, so those stand.</summary>
    public Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits)
    {
        if (fits.FirstOrDefault(fit => fit.Crosstalk is not null) is not { Crosstalk: { } found } whole)
            return calibration;
        var qubits = calibration.Qubits.UnionBy(whole.Qubits, qubit => qubit.Qubit);
        var time = calibration.MeasuredAt;
        return calibration with
        {
            Qubits = [.. qubits.OrderBy(qubit => qubit.Qubit)],
            Clusters = found.Clusters?.Select(cluster => cluster with { MeasuredAt = time }).ToList(),
            ClusterSearches = found.Searches?.Select(search => search with { MeasuredAt = time }).ToList(),
        };
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) => CrosstalkTables.Of(calibration);

    /// <summary>
    /// Random strings and their complements, shuffled so that drift follows no qubit's state. An orthogonal array
    /// would not do: some triples of its columns take only half of their states.
    /// </summary>
    private static bool[][] BalancedStrings(int width, Random random)
    {
        var half = Enumerable.Range(0, Strings / 2).Select(_ => random.GetItems([false, true], width)).ToList();
        bool[][] strings = [.. half, .. half.Select(values => Array.ConvertAll(values, value => !value))];
        random.Shuffle(strings);
        return strings;
    }

    private static GroupCircuit Build(GroupContext group, bool[] values)
    {
        var circuit = group.Gates.Circuit();
        foreach (var (qubit, value) in group.Qubits.Zip(values))
            circuit.Pauli(qubit, x: value, z: false);
        var shots = group.Settings.ShotsEach(Strings / 2);
        return new GroupCircuit(ProtocolName, Ideal: 0, shots, circuit.Measure(group.Qubits))
        {
            Prepared = string.Concat(Enumerable.Reverse(values).Select(value => value ? '1' : '0')),
        };
    }

    private static PreparedRun Run(Observation run)
    {
        var state = Counts.From([KeyValuePair.Create(run.Prepared!, 1)]);
        return new PreparedRun(state.Outcomes.Packed, run.Counts);
    }
}
