using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Tests;

public class PauliFitCheckTests(ITestOutputHelper output)
{
    private const long Shots = 16384;

    private static readonly int[] Depths = [1, 20, 40, 60, 80, 100];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(16)]
    public void A_Gaussian_decay_is_a_poor_fit(int circuits)
    {
        var fit = Fit(depth => 0.96 * Math.Exp(-Math.Pow(depth / 80.0, 2)), circuits);

        Assert.InRange(fit.FitProbability!.Value, 0, 1e-4);
        Assert.Contains(fit.Warnings, each => each.Code == "poorFit" && each.Message.Contains("exponentially"));
    }

    [Fact]
    public void A_rising_signal_is_named_and_its_rate_of_zero_has_an_error()
    {
        var fit = Fit(depth => 0.8 * Math.Pow(1.001, depth));
        var rate = fit.QubitErrorRates[0];

        Assert.Contains("rises", Assert.Single(fit.Warnings).Message);
        Assert.InRange(fit.FitProbability!.Value, 0, 1e-4);
        Assert.Equal((0, true), (rate.Value, rate.AtBoundary));

        // A straight line's slope, through signals near 0.84 at depths whose squared deviations sum to 6,900.
        var slopeError = Math.Sqrt((1 - 0.84 * 0.84) / Shots / 6900);
        Assert.Equal(slopeError / 0.84 / 2, rate.StdError!.Value, 3e-6);
    }

    [Fact]
    public void Depths_counted_from_the_wrong_place_give_a_SPAM_factor_out_of_range()
    {
        var fit = Fit(depth => 0.96 * Math.Pow(0.99, depth - 10), depths: [11, 30, 50, 70]);
        Assert.Equal("outOfRange", Assert.Single(fit.Warnings).Code);
    }

    [Fact]
    public void A_sweep_reports_its_fit_and_a_rising_group_is_warned_of()
    {
        var rising = new PauliLab(2, 0.1, 0.12, Pulse: 1.001).Sweeps()(1);
        var warnings = Knowledge.CarryForward.Onto(rising, earlier: null, qubitCount: 2).Warnings;

        Assert.Equal("poorFit", Assert.Single(warnings!).Code);
        Assert.All(rising.Pauli![0].QubitErrorRates, rate => Assert.True(rate is { AtBoundary: true, StdError: > 0 }));
    }

    [Fact]
    public void A_simulated_sweep_with_coherent_errors_fits_and_finds_its_circuits_dispersed()
    {
        var device = Lab.Chain(
            2,
            new()
            {
                Readout0 = 0.005,
                Readout1 = 0.025,
                OverRotation = 0.03,
            }
        );
        var group = SimulatedSweep.Run(device, new SweepSettings { Protocols = ["pauli"], Seed = 1 }).Pauli![0];

        Assert.InRange(group.FitProbability!.Value, 0.01, 1);
        Assert.InRange(group.InputSampling!.Dispersion, 2, 100);
    }

    /// <summary>Each circuit's own loss is exponentially distributed, as coherent errors make it.</summary>
    [Theory]
    [InlineData(2, 1, 0, 0.96, 1000)]
    [InlineData(2, 1, 0, 0.999, 1000)]
    [InlineData(2, 2, 0.5, 0.96, 1000)]
    [InlineData(2, 16, 0.5, 0.96, 500)]
    [InlineData(156, 1, 0, 0.999, 40)]
    [InlineData(156, 4, 0.5, 0.96, 40)]
    public void Healthy_decays_are_hardly_ever_warned_of(
        int width,
        int circuits,
        double coherentShare,
        double spamFactor,
        int fits
    )
    {
        var random = Seeds.Stream(1, "healthy");
        var shots = Shots / circuits;
        BitSignal Draw(int depth)
        {
            var loss = 1 - Math.Pow(0.998, depth);
            var ofCircuit = 1 - coherentShare - coherentShare * Math.Log(1 - random.NextDouble());
            var wrong = Math.Min(1, (1 - spamFactor * (1 - loss * ofCircuit)) / 2);
            var errors = Sampling.Multinomial(random, shots, [wrong, 1 - wrong])[0];
            return new BitSignal(depth, Input: 0, shots, 1 - 2.0 * errors / shots);
        }

        bool IsWarned()
        {
            var runs = Depths.SelectMany(depth => Enumerable.Repeat(depth, circuits));
            var signals = runs.Select(depth => Enumerable.Repeat(depth, width).Select(Draw).ToArray());
            return new DecayChecks(CircuitScatter.ByBit(signals)).Warnings().Any();
        }

        var warned = Enumerable.Range(0, fits).Count(_ => IsWarned());
        output.WriteLine($"{warned} of {fits} fits of {width} bits, with {circuits} circuits a depth, were warned of");
        Assert.InRange(warned, 0, fits / 200);
    }

    private static PauliFitResult Fit(Func<int, double> signal, int circuits = 1, int[]? depths = null)
    {
        var random = Seeds.Stream(1, "decay");
        DepthCounts Draw(int depth) =>
            new(depth, Lab.Draw([(1 + signal(depth)) / 2, (1 - signal(depth)) / 2], Shots / circuits, random));
        var runs = (depths ?? Depths).SelectMany(depth => Enumerable.Repeat(depth, circuits));
        return PauliFit.Fit([.. runs.Select(Draw)], new PauliFitOptions { Bootstrap = 40 });
    }
}
