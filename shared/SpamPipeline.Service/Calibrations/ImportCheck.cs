using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Calibrations;

/// <summary>Refuses a calibration that does not belong to a device, or whose checks no sweep could give.</summary>
internal static class ImportCheck
{
    public static void Run(RegisteredDevice device, Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
        {
            device.CheckQubit(qubit.Qubit);
            CheckFits(qubit);
            if (qubit.ReadoutChecks is { } checks)
                CheckReadout(device, qubit.Qubit, checks);
        }

        var couplers = calibration.Couplers ?? [];
        foreach (var qubit in couplers.SelectMany(coupler => coupler.Qubits))
            device.CheckQubit(qubit);
        IGroupResult[] groups = [.. calibration.Detectors ?? [], .. calibration.Pauli ?? []];
        foreach (var group in groups)
            Require.Rate(group.FitProbability ?? 1, $"The fitProbability of the group [{Require.List(group.Qubits)}]");
    }

    private static void CheckFits(QubitCalibration qubit)
    {
        double?[] probabilities =
        [
            qubit.ReadoutChecks?.FitProbability,
            qubit.Separate?.FitProbability,
            qubit.Bounds?.FitProbability,
            qubit.Bayes?.FitProbability,
            qubit.Detector?.FitProbability,
        ];
        foreach (var probability in probabilities.OfType<double>())
            Require.Rate(probability, $"Qubit {qubit.Qubit}'s fitProbability");
    }

    private static void CheckReadout(RegisteredDevice device, int qubit, ReadoutChecks checks)
    {
        if (checks.Partner is { } partner)
        {
            device.CheckQubit(partner);
            Require.That(partner != qubit, $"Qubit {qubit}'s readoutChecks must name another qubit as its partner.");
        }

        Estimate?[] changes = [checks.NeighbourDiffers, checks.NeighbourExcited, checks.Drift, checks.JointErrors];
        Require.That(
            changes.OfType<Estimate>().All(IsChangeOfRate),
            $"Qubit {qubit}'s readoutChecks must each lie between -1 and 1, with a stdError between 0 and 1."
        );
    }

    private static bool IsChangeOfRate(Estimate change) =>
        Math.Abs(change.Value) <= 1 && change.StdError is null or (>= 0 and <= 1);
}
