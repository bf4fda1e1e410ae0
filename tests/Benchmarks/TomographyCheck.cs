using System.Diagnostics;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Benchmarks;

/// <summary>Whole calls of tomography, with the true state as the target, beside the plain iteration.</summary>
internal static class TomographyCheck
{
    private const long ShotsEach = 10_000;
    private const double MostGigabytes = 2;
    private const int PlainSteps = 100;
    private const int LargestRepeated = 6;
    private const int Repeats = 5;

    /// <summary>The share of each state that is fully mixed.</summary>
    private static readonly double[] Noises = [0, 0.1];

    /// <returns>The exit code: 0 if the targets are met.</returns>
    public static int Run()
    {
        var isMet = true;
        foreach (var (qubits, mostSeconds) in new[] { (6, 0.4), (8, 60) })
        {
            foreach (var noise in Noises)
                isMet &= Compare(qubits, noise, mostSeconds);
        }

        using var process = Process.GetCurrentProcess();
        var gigabytes = process.PeakWorkingSet64 / 1e9;
        isMet &= gigabytes < MostGigabytes;
        Console.WriteLine($"Peak memory {gigabytes:F2} GB. The targets are {(isMet ? "met" : "missed")}.");
        return isMet ? 0 : 1;
    }

    public static Matrix<Complex> Depolarized(Matrix<Complex> state, double noise) =>
        (1 - noise) * state + noise / state.RowCount * Matrix<Complex>.Build.DenseIdentity(state.RowCount);

    private static bool Compare(int qubits, double noise, double mostSeconds)
    {
        var bench = new ProductBench(qubits, TomographyBench.Povm(0.52, 0.04, -0.03, 0.44));
        var calibration = TomographyBench.Calibration(qubits, 0.52, 0.04, -0.03, 0.44);
        var target = Depolarized(TomographyBench.RandomState(qubits, rank: 1, new Random(qubits)), noise);
        var probabilities = bench.Probabilities(target);
        var (settings, counts) = bench.Measure(probabilities, ShotsEach, new Random(1));
        var options = new TomographyOptions { Target = ComplexMatrix.Of(target) };
        TomographyResult Fit() =>
            StateTomography.Reconstruct(calibration, [.. Enumerable.Range(0, qubits)], settings, options);

        var runs = Enumerable.Range(0, qubits <= LargestRepeated ? Repeats : 1).Select(_ => Time(Fit)).ToList();
        var ours = runs.OrderBy(run => run.Seconds).ElementAt(runs.Count / 2);
        var plain = Time(() => bench.Iterate(counts, PlainSteps));
        var state = TomographyBench.ToMatrix(ours.Result.DensityMatrix);
        var lead = bench.LogLikelihood(state, counts) - bench.LogLikelihood(plain.Result, counts);
        Console.WriteLine(
            $"{qubits} qubits, {noise:P0} mixed: {ours.Seconds:F2} s ({ours.Processor:F2} s of processor time, "
                + $"first call {runs[0].Seconds:F2} s). {PlainSteps} plain steps: {plain.Seconds:F1} s "
                + $"({plain.Processor:F1} s), and {lead:F0} less in log-likelihood."
        );
        return ours.Seconds < mostSeconds && lead >= 0;
    }

    private static (T Result, double Seconds, double Processor) Time<T>(Func<T> work)
    {
        var before = Environment.CpuUsage.TotalTime;
        var watch = Stopwatch.StartNew();
        var result = work();
        return (result, watch.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }
}
