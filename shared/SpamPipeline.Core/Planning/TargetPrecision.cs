using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>The shots that give every qubit's δ_SP a chosen standard error, going by the last calibration.</summary>
internal static class TargetPrecision
{
    public static long Shots(double precision, IReadOnlyList<PlannedGroup> groups, Calibration? latest)
    {
        var known = (latest?.Qubits ?? [])
            .Where(qubit => qubit.Status != QubitStatus.Dead)
            .ToDictionary(qubit => qubit.Qubit);
        var gateErrors = (latest?.Couplers ?? []).ToDictionary(
            coupler => coupler.Edge,
            coupler => coupler.Error?.Value ?? 0
        );
        var variance = 0.0;
        foreach (
            var (pair, served) in groups
                .Where(group => group.Qubits.Count == 2)
                .SelectMany(group => group.Serves.Select(qubit => (Edge.Of(group.Qubits), qubit)))
        )
        {
            var other = pair.Other(served);
            Require.That(
                known.TryGetValue(served, out var qubit) & known.TryGetValue(other, out var ancilla),
                $"precision needs an earlier calibration of qubits {served} and {other}. Run a readout sweep first, or give shots."
            );

            // s is the ratio of two of the ancilla's contrasts, each measured in two settings.
            var s = 1 - 2 * (qubit!.Preparation?.Value ?? qubit.Spam.LargestPreparationError);
            var fidelity = Math.Max(0.5, 1 - 16.0 / 15 * gateErrors.GetValueOrDefault(pair));
            double Relative(double shrink)
            {
                var (contrast, offset) = (shrink * ancilla!.Spam.Contrast, ancilla.Spam.Error1 - ancilla.Spam.Error0);
                return (1 - contrast * contrast - offset * offset) / (2 * contrast * contrast);
            }

            variance = Math.Max(variance, s * s * (Relative(s * fidelity) + Relative(fidelity)) / 4);
        }

        var shots = Math.Ceiling(variance / (precision * precision));
        Require.That(
            shots <= SweepSettings.MostShots,
            $"A precision of {precision} would need {shots:G2} shots for each setting; ask for less."
        );
        return Math.Max(SweepSettings.LeastShots, (long)shots);
    }
}
