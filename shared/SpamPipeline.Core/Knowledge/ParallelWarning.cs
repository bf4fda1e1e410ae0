using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Warns of qubits whose errors differed between the parallel protocol's modes.</summary>
internal static class ParallelWarning
{
    public static Warning? Of(IEnumerable<QubitCalibration> qubits)
    {
        var compared = qubits.Where(qubit => qubit.Parallel is not null).ToList();
        var differing = compared.FindAll(qubit =>
            Significance.Rejects(qubit.Parallel!.AgreementProbability, compared.Count)
        );
        if (differing.Count == 0)
            return null;

        var drifting = differing.FindAll(qubit =>
            Significance.Rejects(qubit.Parallel!.SteadyProbability, differing.Count)
        );
        var doubt = drifting.Count == 0 ? "" : $" Qubit {Numbers(drifting)} also drifted, which may be the cause.";
        return WarningCode.ParallelDiffers.Saying(
            $"The errors of qubit {Numbers(differing)} depend on which other qubits are driven or measured with it, "
                + $"so they may not hold in your circuit. Sweep just the qubits that it uses.{doubt}"
        );
    }

    private static string Numbers(List<QubitCalibration> qubits) => Require.List(qubits.Select(qubit => qubit.Qubit));
}
