using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>Reconstructs the probe's known states through an earlier calibration's detector.</summary>
internal static class ProbeCheck
{
    /// <summary>The qubits that this calibration probed itself.</summary>
    public static IEnumerable<QubitCalibration> Probed(Calibration calibration) =>
        calibration.Qubits.Where(qubit =>
            qubit is { Probe: not null, Status: not QubitStatus.Dead } && qubit.MeasuredAt == calibration.MeasuredAt
        );

    /// <summary>Each probed qubit's worst infidelity over the four states.</summary>
    public static Dictionary<int, double> Infidelities(Calibration calibration, Calibration earlier)
    {
        var stored = earlier.Qubits.Where(qubit => qubit.Status != QubitStatus.Dead).ToDictionary(qubit => qubit.Qubit);
        return Probed(calibration)
            .Where(qubit => stored.ContainsKey(qubit.Qubit))
            .ToDictionary(
                qubit => qubit.Qubit,
                qubit =>
                {
                    // A detector that was told apart from the preparation sees the states as mixed; one that was not sees them pure.
                    var before = stored[qubit.Qubit];
                    var polarization = before.Detector is { PreparationKnown: false }
                        ? 1
                        : 1 - 2 * (before.Preparation?.Value ?? 0);
                    var measurement = new ProductMeasurement([
                        DetectorBlock.Effects(DetectorBlock.For(earlier, [before], source: null).Single().Elements),
                    ]);
                    return qubit
                        .Probe!.Select(
                            (ones, state) =>
                            {
                                double[] expected = [1, 0, 0, 0];
                                expected[Math.Min(3, state + 1)] = state == 3 ? -polarization : polarization;
                                var found = MaximumLikelihood.State(
                                    measurement,
                                    [.. ones.SelectMany(one => new[] { 1e4 * (1 - one), 1e4 * one })],
                                    1
                                );
                                return 1
                                    - Hermitian.Fidelity(Hermitian.FromPauli(expected), Hermitian.FromPauli(found));
                            }
                        )
                        .Max();
                }
            );
    }
}
