using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Probe;

/// <summary>
/// Measures four known states in three bases, so that the stored detector can be checked (Aasen et al., Sec. V C).
/// </summary>
internal sealed class ProbeProtocol : IProtocol
{
    /// <summary>The +1 eigenstates of X, Y and Z, and the state 1.</summary>
    public const string States = "XYZ1";

    private const string Bases = "XYZ";
    private const int Twirls = 2;

    public string Name => "probe";

    public string Summary => "A quick check that the stored detector still holds.";

    public IReadOnlyList<string> Needs => ["readout"];

    /// <summary>Each setting runs with and without a Z first, against coherent preparation error.</summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext context)
    {
        if (context.Named)
            yield break;
        foreach (var state in States)
        {
            foreach (var basis in Bases)
            {
                yield return Build(context, state, basis, zFirst: false);
                yield return Build(context, state, basis, zFirst: true);
            }
        }
    }

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        if (group.Named)
            return fit;
        return fit.WithEachQubit((qubit, bit) => qubit with { Probe = FrequenciesOfOne(counts, bit) });
    }

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits.Where(qubit => qubit.Probe is not null))
        {
            Require.That(
                qubit.Probe!.Length == States.Length && qubit.Probe.All(IsRowOfFrequencies),
                $"Qubit {qubit.Qubit}'s probe must be 4 rows of 3 frequencies."
            );
        }
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration)
    {
        string[] states = ["+X", "+Y", "0", "1"];
        var rows =
            from qubit in calibration.Qubits
            from probed in states.Zip(qubit.Probe ?? [])
            let ones = probed.Second
            select new TableRow(
                qubit.MeasuredAt,
                qubit.Simulated,
                [qubit.Qubit, probed.First, ones[0], ones[1], ones[2]]
            );
        return
        [
            new("How often known states read 1", ["qubit", "state", .. Column.Rates("in X", "in Y", "in Z")], rows),
        ];
    }

    private static GroupCircuit Build(GroupContext group, char state, char basis, bool zFirst)
    {
        var isOne = state == '1';
        var axis = isOne ? 'Z' : state;
        var circuit = group.Gates.Circuit();
        foreach (var qubit in group.Qubits)
        {
            circuit.Pauli(qubit, x: isOne, z: zFirst).FromZ(qubit, axis);
            circuit.Barrier(qubit);
            circuit.ToZ(qubit, basis);
        }

        var shots = group.Settings.ShotsEach(Twirls);
        return new GroupCircuit(Setting(state, basis), Ideal: 0, shots, circuit.Measure(group.Qubits));
    }

    /// <summary>
    /// How often a bit read 1, by state and basis. Every circuit names 0 as its ideal, so a 1 is an error.
    /// </summary>
    private static double[][] FrequenciesOfOne(GroupCounts counts, int bit)
    {
        return [.. States.Select(Row)];

        double[] Row(char state) =>
            [.. Bases.Select(basis => counts.Error(Setting(state, basis), bit, ideal: 0).Value)];
    }

    private static bool IsRowOfFrequencies(double[]? row) =>
        row?.Length == Bases.Length && row.All(frequency => frequency is >= 0 and <= 1);

    private static string Setting(char state, char basis) => $"probe {state}{basis}";
}
