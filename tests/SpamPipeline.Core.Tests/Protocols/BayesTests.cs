using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class BayesTests
{
    private static readonly QubitNoise FileQubit = new()
    {
        X0 = 0.02,
        Y0 = -0.015,
        Preparation = 0.015,
        Readout0 = 0.015,
        Readout1 = 0.045,
    };

    [Theory]
    [NeedsData]
    [InlineData(5)]
    [InlineData(7)]
    public void The_posterior_matches_a_long_Markov_chain(int parameters)
    {
        var (path, reference) = (
            Needs.Data($"bayes/{parameters}_parameters.json"),
            Needs.Json($"bayes/{parameters}_parameters.json")
        );
        var (counts, options) = LandaModel.Load(path);
        for (var seed = 0; seed < 5; seed++)
        {
            var fit = BayesFit.Fit(counts, options, seed: seed);
            Assert.True(fit is { EffectiveSamples: >= 1000, Z0Measured: false, Status: not BayesStatus.PoorFit });
            Assert.All(Parameters(fit), (estimate, i) =>
            {
                var sd = reference.Number($"posterior.sd.{LandaModel.FileNames[i]}");
                Assert.Equal(reference.Number($"posterior.mean.{LandaModel.FileNames[i]}"), estimate.Value, 0.1 * sd);
                Assert.Equal(sd, estimate.StdError!.Value, 0.1 * sd);
            });
        }
    }

    [Theory]
    [InlineData(5, 16384, 0.05, false)]
    [InlineData(7, 16384, 0.05, false)]
    [InlineData(7, 16384, 0.05, true)]
    [InlineData(7, 100, 0.25, false)]
    [Slow("draws many seeds")]
    public void With_truths_drawn_from_the_prior_the_intervals_cover(
        int parameters,
        int shots,
        double angle,
        bool joint
    )
    {
        double[][] box =
        [
            [-0.3, 0.3],
            [-0.3, 0.3],
            [0.5, 1],
            [0.3, 0.7],
            [0.2, 0.5],
            [0, 0.05],
            [-angle, angle],
        ];
        var options = new BayesOptions { Parameters = parameters, Priors = LandaModel.Names.Zip(box).ToDictionary() };
        var runs = Enumerable
            .Range(0, 500)
            .AsParallel()
            .Select(seed =>
            {
                var random = Seeds.Stream(seed, "truth");
                var truth = LandaModel.FromPrior(options, random);
                var z0 = joint
                    ? new Estimate(MathNet.Numerics.Distributions.Normal.Sample(random, truth[2], 0.004), 0.004)
                    : null;
                return (Truth: truth, Fit: BayesFit.Fit(Draw(truth, shots, random), options, z0, seed));
            })
            .ToList();

        Assert.All(Enumerable.Range(0, parameters), i =>
            Assert.InRange(
                runs.Average(run =>
                    Parameters(run.Fit)[i] is var found && found.Lower <= run.Truth[i] && run.Truth[i] <= found.Upper
                        ? 1
                        : 0
                ),
                0.92,
                0.98
            )
        );
        Assert.InRange(runs.Count(run => run.Fit.Status == BayesStatus.PoorFit), 0, 1);
    }

    [Fact]
    public void The_compiled_circuits_give_all_seven_parameters_with_their_signs()
    {
        var noise = FileQubit with { OverRotation = -0.02, Depolarizing = 0.002 };
        var device = Lab.Pair(noise, FileQubit, gate: TwoQubitGate.Cx);
        var fit = Lab.Experiment(device, new SweepSettings { Protocols = ["bayes"], Shots = 10_000_000 })(1)
            .Qubits[0]
            .Bayes!;
        Assert.Equal(BayesStatus.Ok, fit.Status);
        Assert.All(new[] { 0.02, -0.015, 0.97, 0.515, 0.47, 0.002, -0.02 }, (truth, i) =>
            Assert.Equal(truth, Parameters(fit)[i].Value, 4 * Parameters(fit)[i].StdError!.Value)
        );
    }

    [Fact]
    public void The_joint_fit_quarters_the_error_bar_of_z0()
    {
        var device = Lab.Pair(FileQubit, FileQubit, Lab.Noise("depolarizing"));
        BayesEstimates Fit(params string[] protocols) =>
            Lab.Experiment(
                    device,
                    new SweepSettings
                    {
                        Protocols = protocols,
                        Shots = 40_000,
                        Bayes = new() { Parameters = 5 },
                    }
                )(1)
                .Qubits[0]
                .Bayes!;
        var (alone, joint) = (Fit("bayes"), Fit("bayes", "separate"));
        Assert.Equal((false, true), (alone.Z0Measured, joint.Z0Measured));
        Assert.InRange(joint.Z0.StdError!.Value, 0, alone.Z0.StdError!.Value / 4);
        Assert.Equal(0.97, joint.Z0.Value, 3 * joint.Z0.StdError.Value);
    }

    [Fact]
    public void A_qubit_with_15_percent_error_fits_a_perfect_one_fits_and_a_dead_one_is_marked()
    {
        var settings = new SweepSettings { Protocols = ["bayes"] };
        var qubits = Lab.Experiment(
            Lab.Pair(
                FileQubit with
                {
                    Readout0 = 0.15,
                    Readout1 = 0.15,
                },
                new QubitNoise { Readout0 = 0.5, Readout1 = 0.5 }
            ),
            settings
        )(1).Qubits;
        Assert.Equal(BayesStatus.Ok, qubits[0].Bayes!.Status);
        Assert.InRange(0.35, qubits[0].Bayes!.PiZ.Lower!.Value, qubits[0].Bayes!.PiZ.Upper!.Value);
        Assert.True(qubits[1] is { Status: QubitStatus.Dead, Bayes: null });
        Assert.All(
            Lab.Experiment(
                Lab.Pair(new QubitNoise(), new QubitNoise()),
                settings with
                {
                    Protocols = ["bayes", "separate"],
                }
            )(1).Qubits,
            qubit =>
                Assert.True(qubit.Bayes is { Status: BayesStatus.Ok, Z0.Value: > 0.999, EffectiveSamples: >= 1000 })
        );
    }

    [Fact]
    public void Data_that_the_model_or_the_prior_cannot_explain_is_marked()
    {
        double[] truth = [0, 0, 0.98, 0.5, 0.47, 0.001, 0.03];
        var counts = Draw(truth, 16384, new Random(1));
        var narrow = BayesFit.Fit(
            counts,
            new BayesOptions { Priors = new Dictionary<string, double[]> { ["theta"] = [-0.01, 0.01] } }
        );
        Assert.Equal(BayesStatus.PoorFit, narrow.Status);
        Assert.Contains("theta", narrow.AtPriorEdge!);
        Assert.Equal(BayesStatus.Ok, BayesFit.Fit(counts).Status);

        counts["y90p"] = (counts["y90p"].Zeros + 800, 16384);
        Assert.Equal(BayesStatus.PoorFit, BayesFit.Fit(counts).Status);
    }

    [Fact]
    [Slow("draws many seeds")]
    public void Any_counts_at_all_give_a_finite_answer()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 24; trial++)
        {
            var shots = (long)Math.Pow(10, random.Next(1, 10));
            var counts = LandaModel
                .Sequences(7)
                .ToDictionary(
                    name => name,
                    _ => (Math.Clamp(random.NextInt64(-shots / 3, 4 * shots / 3), 0, shots), shots)
                );
            Assert.InRange(
                BayesFit
                    .Fit(
                        counts,
                        z0: trial % 2 == 0 ? null : new Estimate(1.2 * random.NextDouble(), 1 / Math.Sqrt(shots))
                    )
                    .Z0.Value,
                0.5,
                1
            );
        }
    }

    [Fact]
    public void The_direct_estimate_finds_a_non_classical_detector()
    {
        var noise = new QubitNoise
        {
            Readout0 = 0.04,
            Readout1 = 0.08,
            PiX = 0.05,
            PiY = -0.03,
        };
        var povm = Lab.Experiment(
                Lab.Pair(noise, noise),
                new SweepSettings { Protocols = ["bayes"], Shots = 1_000_000 }
            )(1)
            .Qubits[0]
            .Bayes!.DirectPovm!;
        Assert.Equal(
            [0.52, 0.05, -0.03, 0.44],
            new[] { povm.Pi0, povm.PiX, povm.PiY, povm.PiZ }.Select(part => part.Value),
            (a, b) => Math.Abs(a - b) < 0.002
        );
    }

    [Fact]
    public void Pre_rotation_removes_the_transverse_error_and_improves_the_GHZ_expectation_value()
    {
        QubitNoise Tilted(int qubit) =>
            new()
            {
                Qubit = qubit,
                Preparation = 0.005,
                X0 = qubit == 7 ? 0.005 : 0.05 * Math.Cos(1.2 + qubit),
                Y0 = qubit == 7 ? 0 : 0.05 * Math.Sin(1.2 + qubit),
                Readout0 = 0.02,
                Readout1 = 0.04,
                OverRotation = 0.004,
            };
        var device = Lab.Chain(8, new QubitNoise()) with
        {
            Simulator = new NoiseModel { Qubits = [.. Enumerable.Range(0, 8).Select(Tilted)] },
        };
        var settings = new SweepSettings { Protocols = ["bayes"], Shots = 100_000 };
        var corrections = Corrections.For(
            new Calibration
            {
                Qubits =
                [
                    .. Enumerable
                        .Range(0, 8)
                        .Select(qubit => Lab.Experiment(device, settings, [qubit])(qubit).Qubits[0]),
                ],
            }
        );
        Assert.Equal([7], corrections.Qubits.Where(qubit => !qubit.Rotate).Select(qubit => qubit.Qubit));
        Assert.All(corrections.Qubits, qubit =>
            Assert.Equal(1 - 1.33 * 0.004 / Math.PI, qubit.AmplitudeFactor!.Value, 2e-4)
        );

        var perfectReadout = new Simulator(
            device with
            {
                Simulator = new NoiseModel
                {
                    Qubits = [.. device.Simulator.Qubits.Select(noise => noise with { Readout0 = 0, Readout1 = 0 })],
                },
            }
        );
        double Parity(string prefix, CircuitBuilder gates, params int[] measured) =>
            perfectReadout
                .Probabilities(
                    gates.Measure(measured) is var circuit
                        ? circuit with
                        {
                            Operations = [.. OpenQasm.Read(prefix).Operations, .. circuit.Operations],
                        }
                        : null!
                )
                .Select((probability, outcome) => int.PopCount(outcome) % 2 == 0 ? probability : -probability)
                .Sum();
        for (var size = 1; size <= 7; size++)
        {
            // The readout pulse's own over-rotation adds 0.004 to each component.
            var (last, gates) = (size - 1, new NativeGates(device));
            Assert.InRange(
                double.Hypot(
                    Parity(corrections.Qasm, gates.Circuit().ToZ(last, 'X'), last) + 0.004,
                    Parity(corrections.Qasm, gates.Circuit().ToZ(last, 'Y'), last) + 0.004
                ),
                0,
                0.01
            );

            var ghz = Enumerable
                .Range(0, last)
                .Aggregate(gates.Circuit().H(0).Rz(0, Math.PI / 4), (circuit, qubit) => circuit.Cnot(qubit, qubit + 1));
            int[] all = [.. Enumerable.Range(0, size)];
            Array.ForEach(all, qubit => ghz.ToZ(qubit, 'X'));
            Assert.True(
                Math.Abs(Parity(corrections.Qasm, ghz, all) - Math.Sqrt(0.5))
                    < Math.Abs(Parity("", ghz, all) - Math.Sqrt(0.5)) / 2
            );
        }
    }

    private static Estimate[] Parameters(BayesEstimates fit) =>
        [.. new[] { fit.X0, fit.Y0, fit.Z0, fit.Pi0, fit.PiZ, fit.Epsilon, fit.Theta }.OfType<Estimate>()];

    private static Dictionary<string, (long Zeros, long Shots)> Draw(double[] truth, long shots, Random random) =>
        LandaModel
            .Sequences(truth.Length)
            .ToDictionary(
                name => name,
                name => (Sampling.Binomial(random, shots, LandaModel.ProbabilityOfZero(truth, name)), shots)
            );
}
