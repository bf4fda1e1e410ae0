using SpamPipeline.Core.Calibrations;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Protocols put a qubit's neighbours in different states, so under crosstalk they find different errors for it
/// although nothing has drifted.
/// </summary>
internal static class SteadyCrosstalk
{
    /// <summary>Whether the qubit's cluster, which allows its new error, also allows the level that it left.</summary>
    public static bool Explains(Finding finding, Calibration calibration)
    {
        var prepared = finding.Parameter.Prepared;
        var number = finding.Part.Qubits[0];
        var cluster = calibration.Clusters?.FirstOrDefault(each => each.Qubits.Contains(number));
        if (prepared.Count == 0 || cluster is null)
            return false;

        var spam = calibration.Qubits.First(qubit => qubit.Qubit == number).Spam;
        var bit = cluster.Qubits.ToList().IndexOf(number);
        var before = prepared.Average(value => value == 0 ? spam.Error0 : spam.Error1) - finding.Change;
        var least = prepared.Average(value => AssignmentMatrix.LeastError(cluster.Matrix, bit, value));
        return least - before < finding.Parameter.Least;
    }
}
