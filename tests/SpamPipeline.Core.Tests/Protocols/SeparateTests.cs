using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests;

public class SeparateTests
{
    private static readonly QubitNoise First = new()
    {
        Preparation = 0.01,
        Readout0 = 0.02,
        Readout1 = 0.05,
    };
    private static readonly QubitNoise Second = new()
    {
        Preparation = 0.015,
        Readout0 = 0.03,
        Readout1 = 0.04,
    };

    [Theory]
    [InlineData(0.0108, 0.0514, 0.011, 0.0005, 0.0411)]
    [InlineData(0.0134, 0.0394, 0.0101, 0.0037, 0.0297)]
    [InlineData(0.0086, 0.085, 0.0074, 0.0018, 0.0780)]
    [InlineData(0.0087, 0.0380, 0.0070, 0.0020, 0.0312)]
    [InlineData(0.0120, 0.0457, 0.0085, 0.0039, 0.0376)]
    [InlineData(0.0162, 0.102, 0.0069, 0.010, 0.096)]
    [InlineData(0.0086, 0.0319, 0.0067, 0.0021, 0.0253)]
    public void Table_1_gives_its_own_readout_errors(
        double spam0,
        double spam1,
        double preparation,
        double readout0,
        double readout1
    )
    {
        var qubit = CalibrationCheck
            .Complete(
                new Calibration
                {
                    Qubits =
                    [
                        new QubitCalibration
                        {
                            Qubit = 0,
                            Spam0 = new(spam0),
                            Spam1 = new(spam1),
                            Preparation = new(preparation),
                        },
                    ],
                }
            )
            .Qubits[0];
        Assert.Equal(readout0, qubit.Readout0!.Value, 3e-4);
        Assert.Equal(readout1, qubit.Readout1!.Value, 3e-4);
    }

    [Theory]
    [InlineData("depolarizing", 0.0152, 0.0100, 0.0126, 0.0100, 0.0047, 0.0152)]
    [InlineData("depolarizing on each qubit", 0.0133, 0.0100, 0.0100, 0.0084, 0.0034, 0.0133)]
    [InlineData("IX", 0.0198, 0.0198, 0.0100, 0.0100, 0, 0.0198)]
    [InlineData("XI", 0.0100, 0, 0.0100, 0.0050, 0, 0.0100)]
    [InlineData("XX", 0.0198, 0.0100, 0.0198, 0.0149, 0.0100, 0.0198)]
    public void Each_estimator_has_its_known_bias(
        string noise,
        double ideal,
        double symmetric,
        double uncorrelated,
        double extrapolated,
        double lower,
        double upper
    )
    {
        var qubit = Lab.Experiment(Lab.Pair(First, Second, Lab.Noise(noise)))(null).Qubits[0];
        var found = qubit.Separate!;
        Assert.Equal(
            [ideal, symmetric, uncorrelated, extrapolated, lower, upper],
            new[]
            {
                found.IdealGate,
                found.Symmetric!,
                found.Uncorrelated,
                found.Extrapolated,
                found.DecayLower,
                found.DecayUpper,
            }.Select(estimate => estimate.Value),
            (a, b) => Math.Abs(a - b) < 6e-5
        );
        Assert.Equal(found.Extrapolated.Value, qubit.Preparation!.Value);
        Assert.InRange(0.01, qubit.Preparation.Lower!.Value, qubit.Preparation.Upper!.Value);
    }

    [Fact]
    public void Intervals_hold_the_truth_95_percent_of_the_time()
    {
        var experiment = Lab.Experiment(Lab.Pair(First, Second, Lab.Noise("depolarizing")));
        var fits = Enumerable.Range(0, 1000).Select(seed => experiment(seed)).ToList();
        foreach (var (bit, truth) in new[] { First, Second }.Index())
        {
            var qubits = fits.Select(fit => fit.Qubits[bit]).ToList();
            var share = (1 - truth.Readout0 - truth.Readout1) * truth.Preparation;
            Assert.InRange(Lab.Coverage(qubits.Select(qubit => qubit.Spam0!), truth.Readout0 + share), 0.92, 0.98);
            Assert.InRange(Lab.Coverage(qubits.Select(qubit => qubit.Spam1!), truth.Readout1 + share), 0.92, 0.98);
            Assert.InRange(Lab.Coverage(qubits.Select(qubit => qubit.Preparation!), truth.Preparation), 0.92, 0.98);
            Assert.InRange(Lab.Coverage(qubits.Select(qubit => qubit.Readout0!), truth.Readout0), 0.92, 0.98);
            Assert.InRange(Lab.Coverage(qubits.Select(qubit => qubit.Readout1!), truth.Readout1), 0.92, 0.98);
            Assert.InRange(
                qubits.Average(qubit =>
                    qubit.Preparation!.Lower <= truth.Preparation && truth.Preparation <= qubit.Preparation.Upper
                        ? 1
                        : 0
                ),
                0.95,
                1
            );
        }

        Assert.InRange(Lab.Coverage(fits.Select(fit => fit.Coupler!.Error!), 0.01), 0.92, 0.98);
    }

    [Fact]
    [Slow("draws many seeds")]
    public void Reported_covariances_match_the_scatter()
    {
        var noisy = First with { Preparation = 0.06 };
        var experiment = Lab.Experiment(
            Lab.Pair(noisy, noisy),
            new SweepSettings { Estimator = PreparationEstimator.IdealGate }
        );
        var fits = Enumerable.Range(0, 1500).Select(seed => experiment(seed).Qubits).ToList();
        var observed = fits.Select(pair => pair[0].Preparation!.Value)
            .Covariance(fits.Select(pair => pair[1].Spam1!.Value));
        Assert.Equal(1, observed / fits.Average(pair => pair[0].AncillaCovariance![2][1]), 0.2);
    }

    [Theory]
    [InlineData("Cx")]
    [InlineData("Cz")]
    [InlineData("Ecr")]
    public void Twirling_removes_coherent_preparation_and_detector_errors(string gate)
    {
        var coherent = First with { X0 = 0.12, Y0 = -0.09, PiX = 0.08, PiY = 0.05 };
        foreach (
            var qubit in Lab.Experiment(Lab.Pair(coherent, coherent, gate: Enum.Parse<TwoQubitGate>(gate)))(null).Qubits
        )
        {
            Assert.Equal(0.01, qubit.Preparation!.Value, 1e-8);
            Assert.Equal(0.02, qubit.Readout0!.Value, 1e-8);
            Assert.Equal(0.05, qubit.Readout1!.Value, 1e-8);
        }
    }

    [Fact]
    public void The_decay_interval_holds_under_random_Pauli_noise_and_over_rotation()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 60; trial++)
        {
            var paulis = Enumerable
                .Range(1, 15)
                .Where(_ => random.Next(3) == 0)
                .ToDictionary(i => $"{"IXYZ"[i / 4]}{"IXYZ"[i % 4]}", _ => 0.006 * random.NextDouble());
            var noise = new CouplerNoise { Pauli = paulis, OverRotation = 0.3 * (random.NextDouble() - 0.5) };
            var fit = Lab.Experiment(Lab.Pair(First, Second, noise, (TwoQubitGate)(trial % 3)))(null);
            Assert.InRange(
                0.01,
                fit.Qubits[0].Separate!.DecayLower.Value - 1e-9,
                fit.Qubits[0].Separate!.DecayUpper.Value + 1e-9
            );
            Assert.InRange(
                0.015,
                fit.Qubits[1].Separate!.DecayLower.Value - 1e-9,
                fit.Qubits[1].Separate!.DecayUpper.Value + 1e-9
            );
        }
    }

    [Fact]
    public void Estimates_stay_physical_and_those_pushed_to_a_boundary_are_marked()
    {
        var experiment = Lab.Experiment(
            Lab.Pair(First with { Preparation = 0 }, First with { Readout0 = 0 }, Lab.Noise("depolarizing")),
            new SweepSettings { Shots = 512 }
        );
        var qubits = Enumerable.Range(0, 100).SelectMany(seed => experiment(seed).Qubits).ToList();
        Assert.All(qubits, qubit =>
        {
            Assert.All([qubit.Preparation!, qubit.Readout0!, qubit.Readout1!], estimate =>
                Assert.True(estimate is { Value: >= 0, StdError: > 0 })
            );
            Assert.InRange(qubit.Preparation!.Value, qubit.Preparation.Lower!.Value, qubit.Preparation.Upper!.Value);
        });
        Assert.Contains(qubits, qubit => qubit.Preparation is { Value: 0, AtBoundary: true });
        Assert.Contains(qubits, qubit =>
            qubit is { Readout0: { Value: 0, AtBoundary: true }, Preparation.AtBoundary: true }
        );
    }

    [Fact]
    public void A_preparation_error_may_exceed_the_smaller_combined_error()
    {
        var qubit = Lab.Experiment(
            Lab.Pair(
                new QubitNoise
                {
                    Preparation = 0.02,
                    Readout0 = 0.0005,
                    Readout1 = 0.1,
                },
                Second
            )
        )(null).Qubits[0];
        Assert.True(qubit.Spam0!.Value < 0.019);
        Assert.Equal(0.02, qubit.Preparation!.Value, 1e-8);
    }

    [Fact]
    public void A_dead_qubit_is_marked_and_its_partner_keeps_its_combined_errors()
    {
        var experiment = Lab.Experiment(
            Lab.Pair(First, new QubitNoise { Readout0 = 0.526, Readout1 = 0.478 }),
            new SweepSettings { Shots = 256 }
        );
        Assert.All(Enumerable.Range(0, 50).Select(seed => experiment(seed).Qubits), pair =>
        {
            Assert.Equal(QubitStatus.Dead, pair[1].Status);
            Assert.True(
                pair[0]
                    is {
                        Status: QubitStatus.NoAncilla,
                        Spam0: not null,
                        Preparation: null,
                        Reason: "its ancilla, qubit 1, is dead"
                    }
            );
        });
    }

    [Fact]
    public void A_broken_coupler_is_marked_and_gives_no_preparation_error()
    {
        var fit = Lab.Experiment(Lab.Pair(First, Second, new CouplerNoise { Depolarizing = 0.9 }))(1);
        Assert.Equal(CouplerStatus.Broken, fit.Coupler!.Status);
        Assert.All(fit.Qubits, qubit => Assert.True(qubit is { Status: QubitStatus.NoAncilla, Preparation: null }));
    }

    [Fact]
    public void The_gates_own_flips_are_a_by_product()
    {
        var noise = new CouplerNoise { Pauli = new Dictionary<string, double> { ["IX"] = 0.02 } };
        Assert.All(Lab.Experiment(Lab.Pair(First, Second, noise))(null).Coupler!.Directions!, flips =>
        {
            Assert.Equal(0, flips.ControlFlip.Value, 1e-8);
            Assert.Equal(0.02, flips.TargetFlip.Value, 1e-8);
        });
    }
}
