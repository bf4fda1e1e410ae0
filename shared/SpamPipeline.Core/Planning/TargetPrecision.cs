using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>The shots that give every qubit's δ_SP a chosen standard error, going by the last calibration.</summary>
internal static class TargetPrecision
{
    /// <summary>A worse gate counts as broken, so more shots would not help it.</summary>
    private const double LeastFidelity = 0.5;

    /// <summary>What a two-qubit gate's depolarizing error takes from a contrast, for each unit of it.</summary>
    private const double ContrastLossPerError = 16.0 / 15;

    public static long Shots(
        double precision,
        PreparationEstimator estimator,
        IReadOnlyList<PlannedGroup> groups,
        Calibration? latest
    )
    {
        var known = (latest?.Qubits ?? [])
            .Where(qubit => qubit.Status != QubitStatus.Dead)
            .ToDictionary(qubit => qubit.Qubit);
        var gateErrors = (latest?.Couplers ?? []).ToDictionary(
            coupler => coupler.Edge,
            coupler => coupler.Error?.Value ?? 0
        );
        var variance = 0.0;
        foreach (var group in groups.Where(group => group.Qubits.Count == 2))
        {
            var pair = Edge.Of(group.Qubits);
            var gateError = gateErrors.GetValueOrDefault(pair);
            foreach (var served in group.Serves)
            {
                var ancilla = pair.Other(served);
                Require.That(
                    known.ContainsKey(served) && known.ContainsKey(ancilla),
                    $"precision needs an earlier calibration of qubits {served} and {ancilla}. "
                        + $"Run a readout sweep first, or give shots."
                );
                variance = Math.Max(
                    variance,
                    VarianceOfOneShot(known[served], known[ancilla].Spam, gateError, estimator)
                );
            }
        }

        var shots = Math.Ceiling(variance / (precision * precision));
        Require.That(
            shots <= SweepSettings.MostShots,
            $"A precision of {precision} would need {shots:G2} shots for each setting; ask for less."
        );
        return Math.Max(SweepSettings.LeastShots, (long)shots);
    }

    /// <summary>δ_SP is (1 − s) / 2, where s is a product of powers of contrasts.</summary>
    private static double VarianceOfOneShot(
        QubitCalibration qubit,
        ReadoutMatrix ancilla,
        double gateError,
        PreparationEstimator estimator
    )
    {
        var s = 1 - 2 * (qubit.Preparation?.Value ?? qubit.Spam.LargestPreparationError);
        var fidelity = Math.Max(LeastFidelity, 1 - ContrastLossPerError * gateError);

        // A contrast without a CNOT comes from half of its settings' shots. A square root quarters a variance.
        var ofAlpha = 2 * RelativeVariance(ancilla, shrink: 1);
        var ofExtrapolation = (ofAlpha + RelativeVariance(ancilla, fidelity * fidelity)) / 4;
        var ofControl = 2 * RelativeVariance(qubit.Spam, shrink: 1) + RelativeVariance(qubit.Spam, fidelity);
        var ofDivisor = estimator switch
        {
            PreparationEstimator.Symmetric => RelativeVariance(ancilla, fidelity),
            PreparationEstimator.IdealGate => ofAlpha,
            PreparationEstimator.Uncorrelated => ofExtrapolation + ofControl / 4,
            _ => ofExtrapolation,
        };
        return s * s * (RelativeVariance(ancilla, s * fidelity) + ofDivisor) / 4;
    }

    /// <summary>That of the ancilla's contrast, shrunk by some factor, from one shot in each of two settings.</summary>
    private static double RelativeVariance(ReadoutMatrix ancilla, double shrink)
    {
        var contrast = shrink * ancilla.Contrast;
        var offset = ancilla.Error1 - ancilla.Error0;
        return (1 - contrast * contrast - offset * offset) / (2 * contrast * contrast);
    }
}
