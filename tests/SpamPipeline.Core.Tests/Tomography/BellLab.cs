using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Tomography;
using static SpamPipeline.Testing.TomographyBench;

namespace SpamPipeline.Core.Tests;

/// <summary>Sweeps of two like qubits, and tomography of noisy Bell states that is simulated by the book.</summary>
internal static class BellLab
{
    public static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static readonly QubitNoise Good = new()
    {
        Preparation = 0.01,
        Readout0 = 0.01,
        Readout1 = 0.02,
    };

    public static readonly Matrix<Complex> Bell = Matrix<Complex>.Build.Dense(4, 4, (row, column) =>
        row % 3 == 0 && column % 3 == 0 ? 0.5 : 0
    );

    /// <summary>The Bell state, mixed with the identity until it has this fidelity.</summary>
    public static Matrix<Complex> Werner(double fidelity) =>
        fidelity * Bell + (1 - fidelity) / 3 * (Matrix<Complex>.Build.DenseIdentity(4) - Bell);

    public static Matrix<Complex>[] Detector(QubitNoise noise, int qubits = 2)
    {
        var one = Povm((1 - noise.Readout0 + noise.Readout1) / 2, 0, 0, (1 - noise.Readout0 - noise.Readout1) / 2);
        return Product(Enumerable.Repeat(one, qubits));
    }

    public static SweepSettings Settings(string protocol, int seed, bool group = false) =>
        new()
        {
            Protocols = [protocol],
            Seed = seed,
            Groups = group ? [Enumerable.Range(0, 2).ToArray()] : null,
        };

    public static Calibration Sweep(Device device, SweepSettings settings, int hour = 0, Calibration? earlier = null) =>
        CarryForward.Onto(SimulatedSweep.Run(device, settings, Start.AddHours(hour)), earlier, device.QubitCount);

    public static TomographyResult Run(
        Calibration calibration,
        Matrix<Complex> state,
        QubitNoise noise,
        TomographyOptions? options = null,
        long shots = 8192,
        int seed = 1
    )
    {
        options ??= new TomographyOptions();
        var settings = Measure(state, Detector(noise), shots, Seeds.Stream(seed, "state"));
        var target = options.Target ?? ComplexMatrix.Of(Bell);

        // These counts are drawn with the errors that the caller chose, so no drift is allowed for unless it is stated.
        var usesDetector = options.Detector != DetectorSource.None;
        options = options with { Target = target, Drift = options.Drift ?? (usesDetector ? 0 : null) };
        return StateTomography.Reconstruct(calibration, [0, 1], settings, options);
    }

    public static bool Covers(TomographyResult result, double truth) =>
        result.FidelityLower <= truth && truth <= result.FidelityUpper;

    public static string[] Codes(TomographyResult result) => [.. result.Warnings.Select(warning => warning.Code)];
}
