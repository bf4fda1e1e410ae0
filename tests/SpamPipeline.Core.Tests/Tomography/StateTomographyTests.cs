using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Tomography;
using static SpamPipeline.Testing.TomographyBench;

namespace SpamPipeline.Core.Tests;

public class StateTomographyTests(ITestOutputHelper output)
{
    private static readonly QubitNoise Strong = new()
    {
        Preparation = 0.03,
        Readout0 = 0.1,
        Readout1 = 0.2,
        PiX = 0.1,
        PiY = -0.08,
    };
    private static readonly Matrix<Complex>[] StrongPovm = Povm(0.55, 0.1, -0.08, 0.35);

    [Fact]
    public void Strong_coherent_readout_noise_is_mitigated_at_least_thirty_fold()
    {
        var calibration = SimulatedSweep.Run(
            Lab.Pair(Strong, Strong),
            new SweepSettings
            {
                Protocols = ["detector"],
                Shots = 80_000,
                Seed = 1,
            }
        );
        var random = Seeds.Stream(1, "states");
        var infidelities = Enumerable
            .Range(0, 25)
            .Select(_ =>
            {
                var state = RandomState(1, 1, random);
                var settings = Measure(state, StrongPovm, 80_000, random);
                return Array.ConvertAll([DetectorSource.None, DetectorSource.Readout, DetectorSource.Povm], source =>
                {
                    var result = StateTomography.Reconstruct(calibration, [0], settings, new() { Detector = source });
                    AssertPhysical(result);
                    return 1 - Trace(state, ToMatrix(result.DensityMatrix));
                });
            })
            .ToList();

        double[] means = [.. Enumerable.Range(0, 3).Select(source => infidelities.Average(each => each[source]))];
        output.WriteLine(
            $"Mean infidelity with no detector, the readout errors and the POVM: {string.Join(", ", means)}"
        );
        Assert.True(means[2] < means[0] / 30 && means[2] < means[1]);
    }

    [Theory]
    [InlineData(5e-324)]
    [InlineData(1e-310)]
    [InlineData(1e-170)]
    public void A_vanishing_entry_counts_as_zero(double tiny)
    {
        var one = new ComplexMatrix(
            [
                [0, 0],
                [0, 1],
            ],
            [
                [0, -tiny],
                [tiny, 0],
            ]
        ).Positive(2, "The target");
        Assert.Equal(0.5, Hermitian.Fidelity(one, Hermitian.FromPauli([1, 1, 0, 0])), 1e-12);
    }

    [Fact]
    public void The_POVM_is_right_within_its_error_only_when_the_preparation_error_is_allowed_for()
    {
        var settings = new SweepSettings { Protocols = ["detector"] };
        var experiment = Lab.Experiment(
            Lab.Pair(Strong with { X0 = 0.1 }, Strong with { Readout0 = 0.02, Readout1 = 0.03, PiX = 0, PiY = 0 }),
            settings
        );
        var detectors = Enumerable.Range(0, 400).Select(seed => experiment(seed).Qubits[0].Detector!).ToList();
        Assert.InRange(Lab.Coverage(detectors.Select(detector => detector.Pi0), 0.55), 0.92, 0.98);
        Assert.InRange(Lab.Coverage(detectors.Select(detector => detector.PiX), 0.1), 0.92, 0.98);
        Assert.InRange(Lab.Coverage(detectors.Select(detector => detector.PiY), -0.08), 0.92, 0.98);
        Assert.InRange(Lab.Coverage(detectors.Select(detector => detector.PiZ), 0.35), 0.92, 0.98);
        Assert.Equal(double.Hypot(0.1, 0.08), detectors.Average(detector => detector.NonClassical), 1e-3);

        // Without an ancilla, the same qubit's preparation is taken to be perfect.
        var alone = Lab.Experiment(Lab.Chain(1, Strong), settings, [0])(1).Qubits[0].Detector!;
        Assert.False(alone.PreparationKnown);
        Assert.True(0.35 - alone.PiZ.Value > 5 * alone.PiZ.StdError);
    }

    [Fact]
    public void A_groups_POVM_shows_crosstalk_and_is_used_in_any_order_of_the_qubits()
    {
        var device = Lab.Chain(3, Strong);
        device = device with
        {
            Simulator = device.Simulator! with { Correlations = [new() { Qubits = [0, 2], Readout = 0.05 }] },
        };
        var calibration = SimulatedSweep.Run(
            device,
            new SweepSettings
            {
                Protocols = ["detector"],
                Groups =
                [
                    [2, 0],
                    [0, 1],
                    [0, 1, 2],
                ],
                Shots = 100_000_000,
                Seed = 1,
            }
        );
        var independent = Product([StrongPovm, StrongPovm, StrongPovm]);
        Matrix<Complex>[] truth =
        [
            .. independent.Select((element, outcome) => 0.95 * element + 0.05 * independent[outcome ^ 0b101]),
        ];
        Assert.All(calibration.Detectors![2].Elements, (element, outcome) =>
            Assert.InRange((ToMatrix(element) - truth[outcome]).FrobeniusNorm(), 0, 0.005)
        );
        Assert.InRange(calibration.Detectors[0].Crosstalk, 0.02, 0.05);
        Assert.InRange(calibration.Detectors[1].Crosstalk, 0, 0.001);

        var state = RandomState(3, 1, new Random(1));
        foreach (var groups in new[] { calibration.Detectors, calibration.Detectors.Take(1).ToList() })
        {
            var result = StateTomography.Reconstruct(
                calibration with
                {
                    Detectors = groups,
                },
                [0, 1, 2],
                Measure(state, truth, 10_000_000, new Random(1)),
                new() { Target = ComplexMatrix.Of(state) }
            );
            Assert.Equal(1, result.Fidelity!.Value, 0.003);
        }
    }

    [Fact]
    public void POVMs_stay_physical_with_few_shots_and_a_perfect_detector()
    {
        var calibration = SimulatedSweep.Run(
            Lab.Chain(2, new QubitNoise()),
            new SweepSettings
            {
                Protocols = ["detector"],
                Groups =
                [
                    [0, 1],
                ],
                Shots = 64,
                Seed = 1,
            }
        );
        Assert.All(
            calibration.Qubits.Select(qubit => qubit.Detector!.Elements!).Append(calibration.Detectors![0].Elements),
            elements =>
            {
                Assert.All(elements, element =>
                    Assert.True(ToMatrix(element).Evd().EigenValues.All(value => value.Real > -1e-12))
                );
                Assert.InRange(
                    elements
                        .Aggregate(Matrix<Complex>.Build.DenseIdentity(elements.Count), (rest, element) =>
                            rest - ToMatrix(element)
                        )
                        .FrobeniusNorm(),
                    0,
                    1e-10
                );
            }
        );
    }

    [Theory]
    [InlineData(1, 1, 10)]
    [InlineData(2, 4, 100_000)]
    [InlineData(3, 1, 1000)]
    [InlineData(4, 2, 10_000)]
    public void No_state_is_more_likely_than_the_estimate(int qubits, int rank, int shots)
    {
        var povm = Product(Enumerable.Repeat(StrongPovm, qubits));
        var settings = Measure(RandomState(qubits, rank, new Random(1)), povm, shots, new Random(2));
        var result = StateTomography.Reconstruct(
            Calibration(qubits, 0.55, 0.1, -0.08, 0.35),
            [.. Enumerable.Range(0, qubits)],
            settings
        );
        AssertPhysical(result);

        // A hundred steps of the textbook iteration, started from the estimate, must find next to nothing.
        var (effects, found) = (Effects(settings, povm), ToMatrix(result.DensityMatrix));
        var refined = Enumerable
            .Range(0, 100)
            .Aggregate(found, (state, _) =>
                Pull(effects, state) is var pull && pull * state * pull is var next ? next / next.Trace() : state
            );
        Assert.InRange(
            effects.Sum(seen => seen.Count * Math.Log(Trace(seen.Effect, refined) / Trace(seen.Effect, found))),
            -1e-6,
            0.05
        );
    }

    [Theory]
    [InlineData(1, 300)]
    [InlineData(2, 24)]
    [Slow("draws many seeds")]
    public void The_Bayesian_error_bars_cover_states_drawn_from_the_prior(int qubits, int trials)
    {
        var (calibration, povm) = (
            Calibration(qubits, 0.55, 0.1, -0.08, 0.35),
            Product(Enumerable.Repeat(StrongPovm, qubits))
        );
        var entries = Enumerable
            .Range(0, trials)
            .AsParallel()
            .SelectMany(seed =>
            {
                var random = Seeds.Stream(seed, "state");
                var state = RandomState(qubits, 1 << qubits, random);
                var result = StateTomography.Reconstruct(
                    calibration,
                    [.. Enumerable.Range(0, qubits)],
                    Measure(state, povm, 2000, random),
                    new() { Estimator = TomographyEstimator.Bme }
                );
                AssertPhysical(result);
                var (error, bars) = (ToMatrix(result.DensityMatrix) - state, ToMatrix(result.StdErrors!));
                return error
                    .EnumerateIndexed()
                    .Where(entry => entry.Item1 + entry.Item2 > 0)
                    .Select(entry =>
                        entry.Item1 < entry.Item2
                            ? entry.Item3.Imaginary / bars[entry.Item1, entry.Item2].Imaginary
                            : entry.Item3.Real / bars[entry.Item1, entry.Item2].Real
                    );
            })
            .ToList();
        Assert.InRange(entries.Average(deviation => Math.Abs(deviation) < 1.96 ? 1 : 0), 0.92, 0.98);
    }

    [Fact]
    [Slow("draws many seeds")]
    public void The_Bayesian_error_bars_include_the_calibrations()
    {
        var experiment = Lab.Experiment(
            Lab.Pair(Strong, Strong),
            new SweepSettings { Protocols = ["detector"], Shots = 8192 }
        );
        var state = Povm(0.5, 0.2, 0.15, 0.3)[0];
        var fidelities = Enumerable
            .Range(0, 300)
            .Select(seed =>
                StateTomography.Reconstruct(
                    new Calibration { Qubits = experiment(seed).Qubits },
                    [0],
                    Measure(state, StrongPovm, 1_000_000, Seeds.Stream(seed, "shots")),
                    new()
                    {
                        Estimator = TomographyEstimator.Bme,
                        Target = new ComplexMatrix([
                            [1, 0],
                            [0, 0],
                        ]),
                    }
                )
            )
            .Select(result => new Estimate(result.Fidelity!.Value, result.FidelityStdError));
        Assert.InRange(Lab.Coverage(fidelities, 0.8), 0.92, 0.98);
    }

    private static void AssertPhysical(TomographyResult result)
    {
        var state = ToMatrix(result.DensityMatrix);
        Assert.Equal(1, state.Trace().Real, 1e-10);
        Assert.All(state.Evd().EigenValues, value =>
            Assert.True(value.Real > -1e-10 && Math.Abs(value.Imaginary) < 1e-10)
        );
    }
}
