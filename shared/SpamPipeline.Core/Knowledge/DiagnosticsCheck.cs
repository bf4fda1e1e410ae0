using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Refuses a calibration whose checks no sweep could give.</summary>
internal static class DiagnosticsCheck
{
    public static void Run(Calibration calibration)
    {
        CheckNamedEstimates(calibration);
        foreach (var qubit in calibration.Qubits)
        {
            CheckFits(qubit);
            if (qubit.ReadoutChecks is { } checks)
                CheckReadout(qubit.Qubit, checks);
        }

        IGroupResult[] groups = [.. calibration.Detectors ?? [], .. calibration.Pauli ?? []];
        foreach (var group in groups)
            Require.Rate(group.FitProbability ?? 1, $"The fitProbability of the group [{Require.List(group.Qubits)}]");
    }

    private static void CheckNamedEstimates(Calibration calibration)
    {
        var ofQubits = calibration.Qubits.SelectMany(qubit => qubit.Results?.Values ?? []).ToList();
        Require.NoNulls(ofQubits, "results");
        foreach (var result in ofQubits)
            CheckValues(result.Values, result.FitProbability);

        Require.NoNulls(calibration.GroupResults?.Values, "groupResults");
        var ofGroups = (calibration.GroupResults?.Values ?? []).SelectMany(groups => groups).ToList();
        Require.NoNulls(ofGroups, "groupResults");
        foreach (var result in ofGroups)
        {
            QubitGroups.Check(result.Qubits, Limits.DeviceQubits);
            CheckValues(result.Values, result.FitProbability);
        }
    }

    private static void CheckValues(IReadOnlyDictionary<string, Estimate> values, double? fitProbability)
    {
        Require.NoNulls(values.Values, "values");
        Require.Rate(fitProbability ?? 1, "A result's fitProbability");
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

    private static void CheckReadout(int qubit, ReadoutChecks checks)
    {
        if (checks.Partner is { } partner)
        {
            Require.That(
                partner >= 0 && partner != qubit,
                $"Qubit {qubit}'s readoutChecks must name another qubit as its partner."
            );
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
