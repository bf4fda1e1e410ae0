using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.PingPong;

namespace SpamPipeline.Core.Tests;

public class PingPongTests
{
    private static readonly QubitNoise Noisy = new()
    {
        Preparation = 0.01,
        Y0 = 0.05,
        Readout0 = 0.02,
        Readout1 = 0.06,
        PiY = 0.01,
        Depolarizing = 0.002,
    };

    private static Func<int?, PingPongEstimates> Experiment(QubitNoise noise, int repetitions = 20, long shots = 16384)
    {
        var options = new PingPongOptions { Repetitions = repetitions };
        var settings = new SweepSettings
        {
            Protocols = ["pingpong"],
            Pingpong = options,
            Shots = shots,
        };
        var experiment = Lab.Experiment(Lab.Chain(1, noise), settings, [0]);
        return seed => experiment(seed).Qubits[0].Pingpong!;
    }

    /// <summary>Trains that read 0 with the given probability.</summary>
    private static Train[] Trains(Func<int, double> zeros) =>
        Array.ConvertAll(new PingPongOptions().PulseCounts(), pulses => new Train(pulses, zeros(pulses), 16384));

    [Theory]
    [InlineData(0, 20)]
    [InlineData(0.003, 4)]
    [InlineData(-0.02, 20)]
    [InlineData(0.3, 20)]
    [InlineData(-0.05, 200)]
    public void A_planted_angle_comes_back_whatever_the_SPAM_errors_and_the_decay(double theta, int repetitions)
    {
        var fit = Experiment(Noisy with { OverRotation = theta }, repetitions)(null);
        Assert.Equal(theta, fit.Theta.Value, 1e-6);
        Assert.Equal(0.002, fit.Epsilon.Value, 1e-6);
    }

    [Fact]
    public void The_papers_curve_gives_its_angle()
    {
        const double Theta = 0.004;
        const double B = 0.01;
        static double EquationC2(int j) => Math.Pow(-1, j) * (B + Math.Cos(Math.PI / 2 + 2 * j * Theta));
        static double Z(int pulses) => int.IsOddInteger(pulses) ? EquationC2(pulses / 2) : Math.Pow(-1, pulses / 2);
        Assert.Equal(Theta, PingPongFit.Of(Trains(pulses => (1 + 0.9 * Z(pulses)) / 2)).Theta.Value, 5e-5);
    }

    [Theory]
    [InlineData(16384, null)]
    [InlineData(16384, 30.0)]
    [InlineData(128, null)]
    [Slow("draws many seeds")]
    public void Intervals_cover_and_healthy_fits_pass_also_under_relaxation(long shots, double? t1)
    {
        var noise = Noisy with { OverRotation = 0.01, T1 = t1, T2 = t1 / 2, GateTime = 36 };
        var experiment = Experiment(noise, shots: shots);
        var fits = Enumerable.Range(0, 300).Select(seed => experiment(seed)).ToList();
        Assert.InRange(Lab.Coverage(fits.Select(fit => fit.Theta), 0.01), 0.92, 0.98);
        Assert.InRange(fits.Count(fit => fit.FitProbability < 0.05), 3, 27);
    }

    [Theory]
    [InlineData(256, 0.0005)]
    [InlineData(16384, 0.03)]
    public void Long_trains_do_not_alias_the_angle_with_few_shots_or_a_lost_signal(long shots, double decay)
    {
        var experiment = Experiment(Noisy with { OverRotation = 0.01, Depolarizing = decay }, repetitions: 200, shots);
        Assert.InRange(Lab.Coverage(Enumerable.Range(0, 60).Select(seed => experiment(seed).Theta), 0.01), 0.88, 1);
    }

    [Fact]
    public void An_angle_that_grows_along_the_train_fails_the_fit()
    {
        static double Heating(int pulses) => 0.5 + 0.45 * Math.Cos(pulses * (Math.PI / 2 + 2e-4 * pulses));
        Assert.True(Significance.Rejects(PingPongFit.Of(Trains(Heating)).FitProbability, tests: 156));
    }

    [Fact]
    public void Counts_without_a_signal_give_no_confident_angle() =>
        Assert.True(PingPongFit.Of(Trains(_ => 0.5)).Theta.StdError > 0.5);
}
