using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class SimulatorTests
{
    [Fact]
    public void Relaxation_follows_T1_and_T2()
    {
        var noise = new QubitNoise
        {
            T1 = 10,
            T2 = 4,
            GateTime = 1000,
        };
        Assert.Equal(Math.Exp(-0.1), ProbabilityOfOne(noise, circuit => circuit.X(0)), 1e-12);

        // The first pulse leaves exp(−t/T2) on the equator; the second turns it to −Z, where it relaxes for t.
        Assert.Equal(
            Math.Exp(-0.1) * (1 + Math.Exp(-0.25)) / 2,
            ProbabilityOfOne(noise, circuit => circuit.Sx(0).Sx(0)),
            1e-12
        );
    }

    [Fact]
    public void Over_rotation_and_depolarizing_add_up_over_pulses() =>
        Assert.Equal(
            (1 - Math.Pow(0.99, 5) * Math.Cos(5 * (Math.PI / 2 + 0.03))) / 2,
            ProbabilityOfOne(new QubitNoise { OverRotation = 0.03, Depolarizing = 0.01 }, circuit =>
                circuit.Sx(0).Sx(0).Sx(0).Sx(0).Sx(0)
            ),
            1e-12
        );

    [Fact]
    public void Coherent_preparation_and_a_non_diagonal_detector_follow_Landas_Eq_6()
    {
        var noise = new QubitNoise
        {
            Preparation = 0.02,
            X0 = 0.1,
            Y0 = -0.05,
            Readout0 = 0.03,
            Readout1 = 0.07,
            PiX = 0.04,
            PiY = 0.02,
        };
        Assert.Equal(
            1 - (0.52 + 0.04 * 0.1 + 0.02 * -0.05 + 0.45 * 0.96),
            ProbabilityOfOne(noise, circuit => circuit),
            1e-12
        );
        Assert.Equal(
            1 - (0.52 + 0.04 * 0.1 - 0.02 * 0.96 + 0.45 * -0.05),
            ProbabilityOfOne(noise, circuit => circuit.Sx(0)),
            1e-12
        );
    }

    [Fact]
    public void A_wide_circuit_is_sampled_in_clusters_and_repeats_for_a_seed()
    {
        var device = Lab.Chain(100, new QubitNoise());
        var builder = new NativeGates(device).Circuit();
        foreach (var first in new[] { 0, 63, 98 })
            builder.H(first).Cnot(first, first + 1);
        var circuit = builder.Measure([.. Enumerable.Range(0, 100)]);
        IReadOnlyDictionary<string, double> Run(int seed) =>
            new Simulator(device).Run(circuit, 800_000_000_000, Seeds.Stream(seed, "")).ToDictionary();

        var counts = Run(1);
        Assert.Equal(8, counts.Count);
        Assert.All(counts, outcome =>
            Assert.True(outcome.Key[35] == outcome.Key[36] && Math.Abs(outcome.Value / 1e11 - 1) < 2e-5)
        );
        Assert.Equal(counts, Run(1));
        Assert.NotEqual(counts, Run(2));
    }

    [Theory]
    [InlineData(20, 0.3)]
    [InlineData(1000, 0.004)]
    [InlineData(5000, 0.7)]
    [InlineData(1_000_000_000, 0.01)]
    public void Binomial_draws_have_the_binomial_distribution(int trials, double probability)
    {
        var random = Seeds.Stream(4, "binomial");
        var draws = Enumerable
            .Range(0, 20_000)
            .Select(_ => (double)Sampling.Binomial(random, trials, probability))
            .ToArray();
        var exact = new Binomial(probability, trials);
        Assert.Equal(exact.Mean, draws.Mean(), 4 * exact.StdDev / Math.Sqrt(draws.Length));
        Assert.Equal(1, draws.Variance() / exact.Variance, 0.05);
        Assert.Equal(exact.Skewness, draws.Skewness(), 0.08);
    }

    [Fact]
    [NeedsData]
    public void The_generated_heavy_hex_has_the_layout_of_ibm_fez() =>
        Assert.Equal(
            Needs.Json("ibm-devices/conf_fez.json")["coupling_map"]!
                .AsArray()
                .Select(pair => new Edge((int)pair![0]!, (int)pair[1]!))
                .ToHashSet(),
            BuiltInDevices.HeavyHex().Couplings.Select(Edge.Of).ToHashSet()
        );

    private static double ProbabilityOfOne(QubitNoise noise, Func<CircuitBuilder, CircuitBuilder> gates)
    {
        var device = Lab.Chain(1, noise);
        return new Simulator(device).Probabilities(gates(new NativeGates(device).Circuit()).Measure(0))[1];
    }
}
