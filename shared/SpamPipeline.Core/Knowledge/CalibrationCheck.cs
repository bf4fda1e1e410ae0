using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Checks a calibration that came from outside, and fills in what follows from it.</summary>
internal static class CalibrationCheck
{
    public static Calibration Complete(Calibration calibration)
    {
        Require.That(
            calibration.FormatVersion is >= 1 and <= Json.FormatVersion,
            $"The calibration has format version {calibration.FormatVersion}, "
                + $"and this release reads up to {Json.FormatVersion}. Upgrade SpamPipeline."
        );
        Require.NoNulls(calibration.Qubits, "qubits");
        Require.NoNulls(calibration.Couplers, "couplers");
        Require.NoNulls(calibration.Warnings, "warnings");
        CheckQubitNumbers(calibration.Qubits);
        CheckCouplers(calibration.Couplers ?? []);
        foreach (var protocol in ProtocolCatalog.All)
            protocol.Check(calibration);
        DiagnosticsCheck.Run(calibration);
        calibration = ClusterCheck.Complete(calibration);

        var inOrder = calibration.Qubits.OrderBy(qubit => qubit.Qubit);
        return calibration with { Qubits = [.. inOrder.Select(QubitCheck.Complete)] };
    }

    public static void CheckQubitNumber(int qubit) =>
        Require.That(
            qubit is >= 0 and < Limits.DeviceQubits,
            $"Qubit {qubit} is out of range; qubits are numbered from 0 to {Limits.DeviceQubits - 1}."
        );

    private static void CheckQubitNumbers(IReadOnlyList<QubitCalibration> qubits)
    {
        Require.That(qubits.Count > 0, "The calibration has no qubits.");
        var seen = new HashSet<int>();
        foreach (var qubit in qubits)
        {
            CheckQubitNumber(qubit.Qubit);
            var isNew = seen.Add(qubit.Qubit);
            Require.That(isNew, $"Qubit {qubit.Qubit} appears twice in the calibration; keep one entry.");
        }
    }

    private static void CheckCouplers(IReadOnlyList<CouplerCalibration> couplers)
    {
        var seen = new HashSet<Edge>();
        foreach (var coupler in couplers)
        {
            var namesTwoQubits = coupler.Qubits.Count == 2 && coupler.Qubits.All(qubit => qubit >= 0);
            Require.That(
                namesTwoQubits && !seen.Contains(coupler.Edge),
                $"The coupler [{Require.List(coupler.Qubits)}] must name two qubits and appear once."
            );
            seen.Add(coupler.Edge);
        }
    }
}
