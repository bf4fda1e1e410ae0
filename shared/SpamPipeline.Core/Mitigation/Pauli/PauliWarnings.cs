using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>Reasons to doubt the qubits and the groups that a result of the pauli method rests on.</summary>
internal static class PauliWarnings
{
    public static List<Warning> For(IReadOnlyList<DepthNoise> noises, bool hasErrorBars, DateTimeOffset? countsTime)
    {
        var readouts = noises.SelectMany(noise => noise.Readouts).Distinct().ToList();
        var reliance = new Reliance([.. readouts.Select(readout => readout.Qubit).DistinctBy(qubit => qubit.Qubit)])
        {
            Fits = [.. readouts.Select(readout => readout.Group).Distinct().Select(UsedFit.Of)],
            PauliReadouts = readouts,
            HasErrorBars = hasErrorBars,
        };
        var warnings = CalibrationWarnings.For(reliance, countsTime);
        if (hasErrorBars)
            warnings.AddRange(UnknownErrors(noises, readouts));
        return warnings;
    }

    private static IEnumerable<Warning> UnknownErrors(IReadOnlyList<DepthNoise> noises, List<PauliReadout> readouts)
    {
        var withoutErrors = readouts.FindAll(readout => readout.Group.Deviations.Count == 0);
        if (withoutErrors.Count > 0)
        {
            var qubits = Require.List(withoutErrors.Select(readout => readout.Qubit.Qubit).Distinct());
            yield return WarningCode.CalibrationErrorUnknown.Saying(
                $"The pauli model of qubit {qubits} has no standard errors, so the error bars leave its uncertainty "
                    + "out. Run a pauli sweep."
            );
        }

        if (noises.Any(noise => noise.Inputs is { HasErrors: false }))
        {
            yield return WarningCode.CalibrationErrorUnknown.Saying(
                "The pauli model does not say how well each input's SPAM factors were measured, so the error bars "
                    + "leave that out, and can be several times too small. Refit its sweep, which takes no device time."
            );
        }
    }
}
