using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Joint;

/// <summary>Lin et al.'s Algorithm 1 on each named group: the joint initial state around one ancilla.</summary>
internal sealed class JointProtocol : IProtocol
{
    private const int LargestGroup = GroupPreparation.MostQubits + 1;

    public string Name => "joint";

    public string Summary => "The joint initial state of up to three qubits, in named groups.";

    public string PoorFitAdvice =>
        "Its errors may be correlated with its ancilla's, or it drifted during the sweep. "
        + "Sweep again, with another ancilla if there is one.";

    public IReadOnlyList<string> Needs => ["readout"];

    public int LargestNamedGroup => LargestGroup;

    public void Check(SweepSettings settings, Device device)
    {
        Require.NoNulls(settings.Groups, "groups");
        var groups = (settings.Groups ?? []).Where(group => group.Length is >= 2 and <= LargestGroup).ToList();
        Require.That(
            groups.Count > 0,
            $"The joint protocol needs groups of 2 to {LargestGroup} qubits: an ancilla and some of its neighbours."
        );
        var gates = new NativeGates(device);
        var broken = (device.BrokenCouplings ?? []).Select(Edge.Of).ToHashSet();
        foreach (var group in groups)
        {
            Array.ForEach(group, device.CheckQubit);
            var star = Star.Of(group, gates);
            Require.That(
                star is not null && !star.Targets.Any(target => broken.Contains(new Edge(target, star.Ancilla))),
                $"The group [{Require.List(group)}] has no ancilla for the joint protocol: "
                    + $"one of its qubits needs a working coupler to each of the others."
            );
        }
    }

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) =>
        StarOf(group) is { } star ? new JointCircuits(group, star).All() : [];

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        StarOf(group) is { } star ? fit with { Joint = new JointFit(counts, star).Result() } : fit;

    public Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits)
    {
        var fitted = fits.Select(fit => fit.Joint).OfType<JointPreparation>();
        JointPreparation[] groups = [.. fitted.Select(group => group with { MeasuredAt = calibration.MeasuredAt })];
        return groups.Length == 0 ? calibration : calibration with { Joint = groups };
    }

    public void Check(Calibration calibration)
    {
        Require.NoNulls(calibration.Joint, "joint");
        foreach (var group in calibration.Joint ?? [])
            Check(group);
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) => JointTables.Of(calibration);

    private static Star? StarOf(GroupContext group) =>
        group is { Named: true, Qubits.Count: <= LargestGroup } ? Star.Of(group.Qubits, group.Gates) : null;

    private static void Check(JointPreparation group)
    {
        QubitGroups.Check(group.Qubits, GroupPreparation.MostQubits);
        var name = $"The joint preparation of [{Require.List(group.Qubits)}]";
        Require.That(
            group.Ancilla >= 0 && !group.Qubits.Contains(group.Ancilla),
            $"{name} must name another qubit as its ancilla."
        );
        Require.Rate(group.FitProbability ?? 1, $"{name}'s fitProbability");

        // A group that gave no result has its reason, and no estimates.
        var size = group.Reason is null ? group.Qubits.Count : 0;
        var states = group.Reason is null ? 1 << size : 0;
        var hasState = IsList(group.Polarizations, states, least: -1) && IsList(group.Probabilities, states, least: 0);
        Require.That(
            hasState && IsTable(group.Covariances, size, least: -1) && IsTable(group.Readout, states, least: 0),
            $"{name} needs {states} polarizations and probabilities, {size} × {size} covariances and a "
                + $"{states} × {states} readout matrix, each value in its range and inside its interval."
        );
    }

    private static bool IsList(IReadOnlyList<Estimate?>? values, int count, double least) =>
        (values?.Count ?? 0) == count && (values ?? []).All(value => value?.LiesWithin(least, 1) == true);

    private static bool IsTable(Estimate[][]? rows, int count, double least) =>
        (rows?.Length ?? 0) == count && (rows ?? []).All(row => IsList(row, count, least));
}
