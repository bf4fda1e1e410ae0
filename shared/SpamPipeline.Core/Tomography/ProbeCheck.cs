using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>Reconstructs the probe's known states through an earlier calibration's detector.</summary>
internal static class ProbeCheck
{
    /// <summary>The probe keeps only frequencies. They are fitted as if each basis had this many shots.</summary>
    private const double NominalShots = 1e4;

    /// <summary>In the probe's order: +X, +Y, +Z and −Z.</summary>
    private static readonly KnownState[] States =
    [
        new(PauliIndex.X, Sign: 1),
        new(PauliIndex.Y, Sign: 1),
        new(PauliIndex.Z, Sign: 1),
        new(PauliIndex.Z, Sign: -1),
    ];

    /// <summary>The qubits that this calibration probed itself.</summary>
    public static IEnumerable<QubitCalibration> Probed(Calibration calibration) =>
        calibration.Qubits.Where(qubit =>
            qubit is { Probe: not null, Status: not QubitStatus.Dead } && qubit.MeasuredAt == calibration.MeasuredAt
        );

    /// <summary>Each probed qubit's worst infidelity over the four states.</summary>
    public static Dictionary<int, double> Infidelities(Calibration calibration, Calibration earlier)
    {
        var stored = earlier.Qubits.Where(qubit => qubit.Status != QubitStatus.Dead).ToDictionary(qubit => qubit.Qubit);
        var infidelities = new Dictionary<int, double>();
        foreach (var qubit in Probed(calibration))
        {
            if (stored.TryGetValue(qubit.Qubit, out var before))
                infidelities.Add(qubit.Qubit, WorstInfidelity(qubit, before, earlier));
        }

        return infidelities;
    }

    private static double WorstInfidelity(QubitCalibration probed, QubitCalibration before, Calibration earlier)
    {
        var detector = DetectorChoice.For(earlier, [before], asked: null).Single();
        var measurement = new ProductMeasurement([DetectorEffects.Of(detector.Elements)]);
        var polarization = Polarization(before);
        var found = probed.Probe!.Select(ones => Reconstruct(measurement, ones));
        return found.Zip(States, (state, known) => 1 - Hermitian.Fidelity(known.Matrix(polarization), state)).Max();
    }

    /// <summary>
    /// A detector that was told apart from the preparation sees the states as mixed; one that was not sees them pure.
    /// </summary>
    private static double Polarization(QubitCalibration qubit) =>
        qubit.Detector is { PreparationKnown: false } ? 1 : 1 - 2 * (qubit.Preparation?.Value ?? 0);

    /// <summary>The state that gives these frequencies of 1 in the three bases.</summary>
    private static Matrix<Complex> Reconstruct(ProductMeasurement measurement, IEnumerable<double> ones)
    {
        double[] counts = [.. ones.SelectMany(one => new[] { NominalShots * (1 - one), NominalShots * one })];
        double[] fullyMixed = [1, 0, 0, 0];
        return Hermitian.FromPauli(MaximumLikelihood.State(measurement, counts, fullyMixed));
    }

    private sealed record KnownState(int Pauli, int Sign)
    {
        public Matrix<Complex> Matrix(double polarization)
        {
            var coordinates = new double[PauliIndex.PerQubit];
            coordinates[PauliIndex.I] = 1;
            coordinates[Pauli] = Sign * polarization;
            return Hermitian.FromPauli(coordinates);
        }
    }
}
