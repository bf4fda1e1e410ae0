using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Detector;

/// <summary>
/// Detector tomography on the six Pauli states (Aasen et al.), which are taken as mixed by the measured preparation
/// error.
/// </summary>
internal sealed class DetectorProtocol : IProtocol
{
    public const int LargestGroup = 3;

    /// <summary>How far rounding may take a stored detector from a physical one.</summary>
    private const double Tolerance = 1e-6;

    public string Name => "detector";

    public string Summary => "Full POVMs of qubits and of named groups, for tomography.";

    public IReadOnlyList<string> Needs => ["separate"];

    /// <summary>It needs a δ_SP, and repeated reads give one without the CNOT circuits.</summary>
    public IReadOnlyList<string> NeedsBeside(IReadOnlyList<string> named) =>
        named.Contains("repeat") ? ["repeat"] : Needs;

    public int LargestNamedGroup => LargestGroup;

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => DetectorCircuits.For(group);

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        if (!group.Named)
            return fit with { Qubits = [.. fit.Qubits.Select((qubit, bit) => WithDetector(counts, qubit, bit))] };
        if (group.Qubits.Count > LargestGroup)
            return fit;

        // A named group's preparation errors come from other groups, so its fit waits for the assembly.
        return fit with
        {
            DetectorCounts = DetectorFit.JointCounts(counts, group.Qubits.Count),
        };
    }

    public Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits)
    {
        var known = calibration.Qubits.ToDictionary(qubit => qubit.Qubit);
        var groups = new List<GroupDetector>();
        foreach (var fit in fits)
        {
            if (fit.DetectorCounts is null || fit.Qubits.Any(qubit => qubit.Status == QubitStatus.Dead))
                continue;
            var qubits = fit.Qubits.Select(qubit => known.GetValueOrDefault(qubit.Qubit, qubit)).ToArray();
            var detector = DetectorFit.Joint(qubits, fit.DetectorCounts);
            groups.Add(detector with { MeasuredAt = calibration.MeasuredAt });
        }

        return groups.Count == 0 ? calibration : calibration with { Detectors = [.. groups] };
    }

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
        {
            Require.That(
                qubit.Detector is null || IsPhysical(qubit.Detector),
                $"Qubit {qubit.Qubit}'s detector would give negative probabilities."
            );
        }

        Require.NoNulls(calibration.Detectors, "detectors");
        foreach (var group in calibration.Detectors ?? [])
            CheckGroup(group);
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) => DetectorTables.Of(calibration);

    private static QubitCalibration WithDetector(GroupCounts counts, QubitCalibration qubit, int bit) =>
        qubit.Status == QubitStatus.Dead ? qubit : qubit with { Detector = DetectorFit.Single(counts, qubit, bit) };

    private static bool IsPhysical(QubitDetector detector)
    {
        var pi0 = detector.Pi0.Value;
        var transverse = double.Hypot(detector.PiX.Value, detector.PiY.Value);
        var length = double.Hypot(transverse, detector.PiZ.Value);
        return length <= Math.Min(pi0, 1 - pi0) + Tolerance;
    }

    private static void CheckGroup(GroupDetector group)
    {
        var size = 1 << group.Qubits.Count;
        var name = $"The detector of [{Require.List(group.Qubits)}]";
        QubitGroups.Check(group.Qubits, LargestGroup);
        Require.NoNulls(group.Elements, name);
        Require.Rate(group.StdError, $"{name}'s stdError");
        Require.That(
            group.Elements.Count == size && SumsToIdentity(group, size, name),
            $"{name} needs {size} elements that sum to the identity."
        );
    }

    /// <exception cref="InvalidInputException">An element is not a positive matrix of this size.</exception>
    private static bool SumsToIdentity(GroupDetector group, int size, string name)
    {
        var rest = Matrix<Complex>.Build.DenseIdentity(size);
        foreach (var element in group.Elements)
            rest -= element.Positive(size, $"{name}'s element");
        return rest.FrobeniusNorm() < Tolerance;
    }
}
