using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;
using static SpamPipeline.Core.Tests.BellLab;
using static SpamPipeline.Testing.TomographyBench;

namespace SpamPipeline.Core.Tests;

public class FidelityIntervalTests(ITestOutputHelper output)
{
    private static readonly Calibration Exact = Lab.Truth(Lab.Pair(Good, Good));

    [Theory]
    [InlineData(0.996, 100)]
    [InlineData(0.996, 2000)]
    [InlineData(0.9, 1_000_000)]
    [InlineData(0.3, 100)]
    [Slow("draws many seeds")]
    public void It_covers_from_nearly_pure_to_mixed_states(double truth, long shots)
    {
        var results = Many(200, seed => Run(Exact, Werner(truth), Good, shots: shots, seed: seed));

        AssertCovers(results, truth);
        var unbiased = results.ConvertAll(result => result.Fidelity!.Value);
        Assert.Equal(truth, unbiased.Mean(), 3 * unbiased.StandardDeviation() / Math.Sqrt(unbiased.Count));

        // F = (1 + XX − YY + ZZ)/4, and no parity's variance exceeds 1 over the fourth power of the contrast.
        var widest = 2 * 1.96 * Math.Sqrt(3.0 / shots) / 4 / (0.97 * 0.97);
        Assert.InRange(results.Average(Width), 0, 1.1 * widest);
    }

    [Fact]
    public void The_prior_pulls_the_Bayesian_mean_inward_and_leaves_the_fidelity_alone()
    {
        var result = Run(Exact, Werner(0.996), Good, new() { Estimator = TomographyEstimator.Bme }, shots: 500);
        var likeliest = Run(Exact, Werner(0.996), Good, shots: 500);

        var error = result.FidelityStdError!.Value;
        Assert.True(Trace(Bell, ToMatrix(result.DensityMatrix)) < 0.996 - 2 * error);
        Assert.Equal(0.996, result.Fidelity!.Value, 1.96 * error);
        Assert.Equal((likeliest.Fidelity, likeliest.FidelityStdError), (result.Fidelity, result.FidelityStdError));
        AssertCovers([result], 0.996);
    }

    [Theory]
    [InlineData("separate", "depolarizing", false)]
    [InlineData("separate", "dephasing", false)]
    [InlineData("separate", "XI", false)]
    [InlineData("detector", "depolarizing", false)]
    [InlineData("detector", "dephasing", false)]
    [InlineData("detector", "XI", false)]
    [InlineData("readout", "depolarizing", false)]
    [InlineData("detector", "depolarizing", true)]
    [Slow("draws many seeds")]
    public void It_covers_when_the_calibrations_errors_outweigh_the_shots(string protocol, string noise, bool group)
    {
        var dephasing = new CouplerNoise
        {
            Pauli = new Dictionary<string, double> { ["ZI"] = 0.005, ["IZ"] = 0.005 },
        };
        var device =
            noise == "dephasing"
                ? Lab.Pair(Good, Good, dephasing, TwoQubitGate.Cz)
                : Lab.Pair(Good, Good, Lab.Noise(noise));
        var experiment = Lab.Experiment(device, Settings(protocol, 1));
        Calibration Calibrate(int seed) =>
            group ? Sweep(device, Settings(protocol, seed, group)) : new() { Qubits = experiment(seed).Qubits };

        var results = Many(group ? 25 : 100, seed => Run(Calibrate(seed), Werner(0.95), Good, null, 100_000, seed));

        AssertCovers(results, 0.95);
        Assert.InRange(results.Average(Width), 0, 0.15);
        Assert.InRange(results.Count(result => result.Warnings.Count > 0), 0, 1);
    }

    [Fact]
    public void Its_width_matches_the_scatter_that_the_calibration_brings()
    {
        var experiment = Lab.Experiment(Lab.Pair(Good, Good), Settings("separate", 1));
        var results = Many(150, seed =>
            Run(new() { Qubits = experiment(seed).Qubits }, Werner(0.9), Good, shots: 1_000_000, seed: seed)
        );

        var scatter = results.Select(result => result.Fidelity!.Value).StandardDeviation();
        var ofNoise = results.Average(result => Width(result) - result.PreparationShift!.Fidelity!.Value);
        Assert.InRange(ofNoise / (2 * 1.96 * scatter), 0.85, 1.3);
    }

    [Theory]
    [InlineData(0.8, 0.8)]
    [InlineData(0.8, 0.5)]
    [InlineData(0.7, 0.999)]
    public void It_covers_the_fidelity_to_a_mixed_target(double ofTarget, double ofState)
    {
        // The two commute, so their fidelity is that of their eigenvalues.
        var truth = Math.Pow(Math.Sqrt(ofTarget * ofState) + Math.Sqrt((1 - ofTarget) * (1 - ofState)), 2);
        var options = new TomographyOptions { Target = ComplexMatrix.Of(Werner(ofTarget)) };

        var results = Many(50, seed => Run(Exact, Werner(ofState), Good, options, shots: 2000, seed));

        AssertCovers(results, Math.Min(1, truth));
        Assert.Null(results[0].FidelityStdError);
        Assert.InRange(results.Average(Width), 0, 0.2);
    }

    [Fact]
    public void The_preparation_shift_is_what_a_fit_at_the_far_end_of_the_range_gives()
    {
        Calibration With(Estimate preparation) =>
            new() { Qubits = [.. Exact.Qubits.Select(qubit => qubit with { Preparation = preparation })] };
        TomographyResult Fit(Estimate preparation) => Run(With(preparation), Werner(0.9), Good, shots: 100_000_000);

        var ranged = Fit(new Estimate(0.01, 0) { Lower = 0.009, Upper = 0.015 });
        var atEnd = Fit(new Estimate(0.015, 0));

        var shift = ranged.PreparationShift!;
        var moves = ToMatrix(ranged.DensityMatrix) - ToMatrix(atEnd.DensityMatrix);
        Assert.Equal(ranged.Fidelity!.Value - atEnd.Fidelity!.Value, shift.Fidelity!.Value, 1e-5);
        Assert.Equal(ranged.Purity - atEnd.Purity, shift.Purity, 1e-5);
        Assert.Equal(moves.Enumerate().Max(move => move.Magnitude), shift.DensityMatrix, 1e-4);
        Assert.Equal(new PreparationShift(0, 0, 0), atEnd.PreparationShift);
    }

    [Fact]
    public void It_follows_the_bits_when_a_group_reorders_them()
    {
        var settings = Settings("detector", 1) with
        {
            Groups =
            [
                [2, 0],
            ],
            Shots = 100_000_000,
        };
        var calibration = Sweep(Lab.Chain(3, Good), settings);
        var target = RandomState(3, 1, new Random(1));
        var state = 0.9 * target + 0.1 * RandomState(3, 8, new Random(2));
        var counts = Measure(state, Detector(Good, 3), 1_000_000, new Random(3));

        var options = new TomographyOptions { Target = ComplexMatrix.Of(target), Drift = 0 };
        var result = StateTomography.Reconstruct(calibration, [0, 1, 2], counts, options);

        Assert.Equal([2, 0], result.Detectors[0].Qubits);
        AssertCovers([result], Trace(target, state));
        Assert.InRange(Width(result), 0, 0.005);
    }

    private static List<TomographyResult> Many(int count, Func<int, TomographyResult> run) =>
        [.. Enumerable.Range(0, count).Select(run)];

    private static double Width(TomographyResult result) => result.FidelityUpper!.Value - result.FidelityLower!.Value;

    private void AssertCovers(List<TomographyResult> results, double truth)
    {
        var coverage = results.Average(result => Covers(result, truth) ? 1 : 0);
        output.WriteLine($"Coverage {coverage:F3}, mean width {results.Average(Width):F4}");
        Assert.InRange(coverage, 0.92, 1);
        Assert.All(results, result => Assert.True(Covers(result, result.Fidelity!.Value)));
    }
}
