using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests;

public class JointTests
{
    /// <summary>Two qubits that each flip with probability 0.01, and together with 0.02.</summary>
    private const double BothFlipped = 0.98 * 0.01 * 0.01 + 0.02 * 0.99 * 0.99;
    private const double Covariance = 0.02 * 0.98 * 0.98 * 0.98;

    private static readonly SweepSettings Settings = new()
    {
        Protocols = ["joint"],
        Groups =
        [
            [0, 1, 2],
        ],
        Seed = 1,
    };

    [Theory]
    [InlineData(TwoQubitGate.Cz)]
    [InlineData(TwoQubitGate.Ecr)]
    public void Three_qubits_come_back_through_depolarizing_gates(TwoQubitGate gate)
    {
        var device = Star(Lab.Noise("depolarizing"), correlated: [0, 3]) with { TwoQubitGate = gate };
        var joint = Experiment(device, [0, 1, 2, 3])(null).Joint!;

        Assert.Equal([0, 2, 3], joint.Qubits);
        Assert.Equal(1, joint.Ancilla);
        Assert.Equal(0.99 * BothFlipped, joint.Probabilities![0b101].Value, 1e-7);
        Assert.Equal(Covariance, joint.Covariances![0][2].Value, 1e-7);
        Assert.Equal(0, joint.Covariances[0][1].Value, 1e-7);
        Assert.Equal(0.02 * 0.05 * 0.95, joint.Readout![0b101][0b110].Value, 1e-7);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("IX")]
    [InlineData("XI")]
    [InlineData("XX")]
    public void The_intervals_cover_under_each_gate_noise(string noise)
    {
        var experiment = Experiment(Star(noise == "none" ? new() : Lab.Noise(noise), correlated: [0, 2]), [0, 1, 2]);
        var fits = Enumerable.Range(0, 100).Select(seed => experiment(seed).Joint!).ToList();

        Assert.InRange(CoolingTests.Covered(fits.Select(fit => fit.Probabilities![0b11]), BothFlipped), 0.92, 1);
        Assert.InRange(CoolingTests.Covered(fits.Select(fit => fit.Covariances![0][1]), Covariance), 0.92, 1);
        Assert.InRange(CoolingTests.Covered(fits.Select(fit => fit.Readout![0b00][0b00]), 0.98 * 0.98), 0.92, 1);
        Assert.InRange(fits.Count(fit => fit.FitProbability < 0.01), 0, 4);
    }

    /// <summary>At these shots the interval's lower end, 0.009, lies five standard errors above zero.</summary>
    [Fact]
    public void A_planted_correlation_stands_out_and_gate_noise_makes_none()
    {
        static int Found(CouplerNoise noise, int[] correlated)
        {
            var settings = Settings with { Shots = 65536 };
            var experiment = Lab.Experiment(Star(noise, correlated), settings, [0, 1, 2], named: true);
            return Enumerable.Range(0, 50).Count(seed => experiment(seed).Joint!.Covariances![0][1].Lower > 0);
        }

        Assert.Equal(50, Found(Lab.Noise("depolarizing"), correlated: [0, 2]));
        Assert.Equal(0, Found(Lab.Noise("XX"), correlated: [2, 3]));
    }

    [Fact]
    public void Errors_shared_with_the_ancilla_are_warned_of()
    {
        var warnings = CalibrationWarnings.OfWhole(SimulatedSweep.Run(Star(new(), correlated: [0, 1]), Settings));
        Assert.Contains(warnings, warning =>
            warning.Message.StartsWith("The joint protocol's", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_useless_gate_gives_a_reason_and_no_number()
    {
        var device = Star(new CouplerNoise { Depolarizing = 15.0 / 16 }, correlated: [0, 2]);
        var joint = CalibrationCheck.Complete(SimulatedSweep.Run(device, Settings)).Joint!.Single();
        Assert.Null(joint.Probabilities);
        Assert.Contains("no signal", joint.Reason);
    }

    [Fact]
    public void A_sweep_without_a_usable_group_is_refused()
    {
        var device = Star(new(), correlated: [0, 2]);
        static string Refusal(SweepSettings settings, Device device) =>
            Assert.Throws<InvalidInputException>(() => settings.Check(device)).Message;

        Assert.Contains("needs groups", Refusal(Settings with { Groups = null }, device));
        Assert.Contains(
            "has no ancilla",
            Refusal(
                Settings with
                {
                    Groups =
                    [
                        [0, 2],
                    ],
                },
                device
            )
        );
        Assert.Contains(
            "has no ancilla",
            Refusal(
                Settings,
                device with
                {
                    BrokenCouplings =
                    [
                        [1, 2],
                    ],
                }
            )
        );
    }

    private static Device Star(CouplerNoise gateNoise, int[] correlated) =>
        new()
        {
            QubitCount = 4,
            Couplings =
            [
                [0, 1],
                [1, 2],
                [3, 1],
            ],
            TwoQubitGate = TwoQubitGate.Cx,
            Simulator = new NoiseModel
            {
                Qubits =
                [
                    new QubitNoise
                    {
                        Preparation = 0.01,
                        Readout0 = 0.02,
                        Readout1 = 0.05,
                        X0 = 0.1,
                    },
                ],
                Couplers = [gateNoise],
                Correlations = [new() { Qubits = correlated, Preparation = 0.02 }],
            },
        };

    private static Func<int?, GroupFit> Experiment(Device device, int[] group) =>
        Lab.Experiment(device, Settings, group, named: true);
}
