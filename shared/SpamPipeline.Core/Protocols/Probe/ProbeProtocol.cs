namespace SpamPipeline.Core.Protocols.Probe;

/// <summary>Measures four known states in three bases, so that the stored detector can be checked (Aasen et al., Sec. V C).</summary>
internal sealed class ProbeProtocol : IProtocol
{
    /// <summary>The +1 eigenstates of X, Y and Z, and the state 1.</summary>
    public const string States = "XYZ1";

    public string Name => "probe";

    public IReadOnlyList<string> Needs => ["readout"];

    /// <summary>Each setting runs with and without a Z first, against coherent preparation error.</summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext context) =>
        from state in context.Named ? "" : States
        from basis in "XYZ"
        from twirl in Enumerable.Range(0, 2)
        select new GroupCircuit(
            Setting(state, basis),
            0,
            context.Settings.ShotsEach(2),
            context
                .Qubits.Aggregate(context.Gates.Circuit(), (circuit, qubit) =>
                    circuit
                        .Pauli(qubit, x: state == '1', z: twirl == 1)
                        .FromZ(qubit, state == '1' ? 'Z' : state)
                        .Barrier(qubit)
                        .ToZ(qubit, basis)
                )
                .Measure(context.Qubits)
        );

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        group.Named
            ? fit
            : fit with
            {
                Qubits =
                [
                    .. fit.Qubits.Select(
                        (qubit, bit) =>
                            qubit with
                            {
                                Probe =
                                [
                                    .. States.Select(state =>
                                        "XYZ"
                                            .Select(basis => counts.Error(Setting(state, basis), bit, 0).Value)
                                            .ToArray()
                                    ),
                                ],
                            }
                    ),
                ],
            };

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits.Where(qubit => qubit.Probe is not null))
        {
            Require.That(
                qubit.Probe!.Length == States.Length
                    && qubit.Probe.All(row => row is [>= 0 and <= 1, >= 0 and <= 1, >= 0 and <= 1]),
                $"Qubit {qubit.Qubit}'s probe must be 4 rows of 3 frequencies."
            );
        }
    }

    private static string Setting(char state, char basis) => $"probe {state}{basis}";
}
