using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Benchmarks;

/// <summary>
/// How often the fidelity's interval holds the truth, at sizes too slow for the tests. Each run has its own shots and
/// its own calibration, whose coefficients are off by their standard errors.
/// </summary>
internal static class FidelityCoverage
{
    private const long ShotsEach = 1000;
    private const double CalibrationError = 0.001;
    private const double LeastCoverage = 0.92;

    /// <summary>Beyond this, a mixed target is slow, and its interval is nearly all of 0 to 1.</summary>
    private const int WidestMixedTarget = 6;

    /// <summary>The fully mixed shares of the target and of the state, which have the same pure part.</summary>
    private static readonly (double Target, double State)[] Cases =
    [
        (0, 0.004),
        (0, 0.1),
        (0, 0.7),
        (0.2, 0.2),
        (0.2, 0.004),
        (0.2, 0.7),
    ];

    /// <returns>The exit code: 0 if pure and mixed targets are both covered often enough.</returns>
    public static int Run(int qubits, int runs)
    {
        var byKind = Cases
            .Where(noise => noise.Target == 0 || qubits <= WidestMixedTarget)
            .GroupBy(noise => noise.Target);
        var least = byKind.Min(kind => kind.Average(noise => Coverage(qubits, runs, noise.Target, noise.State)));
        return least >= LeastCoverage ? 0 : 1;
    }

    private static double Coverage(int qubits, int runs, double targetNoise, double stateNoise)
    {
        var bench = new ProductBench(qubits, TomographyBench.Povm(0.52, 0.04, -0.03, 0.44));
        var pure = TomographyBench.RandomState(qubits, rank: 1, new Random(qubits));
        var probabilities = bench.Probabilities(TomographyCheck.Depolarized(pure, stateNoise));
        var target = ComplexMatrix.Of(TomographyCheck.Depolarized(pure, targetNoise));
        TomographyResult Fit(int seed)
        {
            var random = Seeds.Stream(seed, $"coverage {qubits} {targetNoise} {stateNoise}");
            var settings = bench.Measure(probabilities, ShotsEach, random).Settings;
            int[] numbers = [.. Enumerable.Range(0, qubits)];
            var options = new TomographyOptions { Target = target, Drift = 0 };
            return StateTomography.Reconstruct(Calibrate(qubits, random), numbers, settings, options);
        }

        var truth = Fidelity(1 << qubits, targetNoise, stateNoise);
        var results = Enumerable.Range(0, runs).Select(Fit).ToList();
        var covered = results.Count(result => result.FidelityLower <= truth && truth <= result.FidelityUpper);
        Console.WriteLine(
            $"{qubits} qubits, target {targetNoise:P0} mixed, truth {truth:F4}: {covered} of {runs} covered. Means: "
                + $"fidelity {results.Average(result => result.Fidelity):F4}, "
                + $"interval {results.Average(result => result.FidelityLower):F4} "
                + $"to {results.Average(result => result.FidelityUpper):F4}"
        );
        return (double)covered / runs;
    }

    /// <summary>The two commute, so their fidelity is that of their eigenvalues.</summary>
    private static double Fidelity(int size, double targetNoise, double stateNoise)
    {
        double Largest(double noise) => 1 - noise + noise / size;
        var ofRest = (size - 1) * Math.Sqrt(targetNoise * stateNoise) / size;
        return Math.Min(1, Math.Pow(Math.Sqrt(Largest(targetNoise) * Largest(stateNoise)) + ofRest, 2));
    }

    private static Calibration Calibrate(int qubits, Random random)
    {
        Estimate Measured(Estimate truth) =>
            new(Normal.Sample(random, truth.Value, CalibrationError), CalibrationError);
        QubitCalibration Blurred(QubitCalibration qubit) =>
            qubit with
            {
                Preparation = new Estimate(0, 0),
                Detector = qubit.Detector! with
                {
                    Pi0 = Measured(qubit.Detector.Pi0),
                    PiX = Measured(qubit.Detector.PiX),
                    PiY = Measured(qubit.Detector.PiY),
                    PiZ = Measured(qubit.Detector.PiZ),
                    PreparationKnown = true,
                },
            };
        var exact = TomographyBench.Calibration(qubits, 0.52, 0.04, -0.03, 0.44);
        return exact with { Qubits = [.. exact.Qubits.Select(Blurred)] };
    }
}
