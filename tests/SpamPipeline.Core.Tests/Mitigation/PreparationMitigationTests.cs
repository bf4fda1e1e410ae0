using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class PreparationMitigationTests
{
    private static readonly QubitNoise Paper = new()
    {
        Preparation = 0.05,
        Readout0 = 0.04,
        Readout1 = 0.06,
    };

    [Theory]
    [InlineData(0, 0.165205, 0.025000, 0.003333)]
    [InlineData(0.2, 0.030556, 0.011993, 0.000097)]
    [InlineData(0.5, 0.000200, 0, 0)]
    public void Fig_6_has_its_known_infidelities(double turns, double raw, double combined, double separate)
    {
        var (device, angle) = (Lab.Chain(2, Paper), turns * Math.PI);
        var (sin, cos) = Math.SinCos(angle / 2);
        double[] eq39 = [Math.Pow(cos, 4), Math.Pow(sin, 4), Math.Pow(sin * cos, 2), Math.Pow(sin * cos, 2)];
        double Infidelity(params int[][] flips) =>
            BenchmarkCircuit.Infidelity(eq39, Lab.Dense(Mitigate(device, angle, flips).Probabilities, 2));

        Assert.Equal(raw, BenchmarkCircuit.Infidelity(eq39, Run(device, angle)), 1e-6);
        Assert.Equal(combined, Infidelity(), 1e-6);
        Assert.Equal(separate, Infidelity([0], [1]), 1e-6);
    }

    [Fact]
    public void The_readout_method_leaves_exactly_the_preparation_error()
    {
        var result = new Mitigator(Lab.Truth(Lab.Chain(2, Paper))).Mitigate(
            Lab.Exact(Run(Lab.Chain(2, Paper), 1)),
            [0, 1],
            new() { Method = MitigationMethod.Readout }
        );
        Assert.Equal(
            Run(Lab.Chain(2, new QubitNoise { Preparation = 0.05 }), 1),
            Lab.Dense(result.QuasiProbabilities, 2),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
    }

    [Fact]
    public void Each_order_removes_more_and_all_the_circuits_are_exact()
    {
        var device = Lab.Chain(4, Paper);
        var ideal = Run(Lab.Chain(4, new QubitNoise()), 0.6);
        var sets = Enumerable
            .Range(1, 15)
            .Select(mask => Enumerable.Range(0, 4).Where(qubit => (mask >> qubit & 1) == 1).ToArray())
            .ToList();
        var errors = Enumerable
            .Range(1, 4)
            .Select(order =>
                Lab.Dense(Mitigate(device, 0.6, sets.Where(set => set.Length <= order)).QuasiProbabilities, 4)
                    .Zip(ideal, (a, b) => Math.Abs(a - b))
                    .Sum()
            )
            .ToArray();
        Assert.All(Enumerable.Range(1, 2), order => Assert.True(errors[order] < errors[order - 1] / 5));
        Assert.Equal(0, errors[3], 1e-8);
        Assert.Equal(
            ideal.Select((p, outcome) => int.PopCount(outcome) % 2 == 0 ? p : -p).Sum(),
            Mitigate(device, 0.6, sets).Expectations[0].Value,
            1e-8
        );
    }

    [Fact]
    public void Flipping_only_the_bad_qubit_is_exact_even_if_it_is_not_measured()
    {
        var device = Lab.Chain(2, Paper) with
        {
            Simulator = new NoiseModel { Qubits = [Paper, Paper with { Qubit = 1, Preparation = 0 }] },
        };
        Counts Second(params int[] flipped) => Lab.Exact(Run(device, 0, flipped)).Marginal([1]);
        var result = new Mitigator(Lab.Truth(device)).Mitigate(
            Second(),
            [1],
            new() { Flipped = [new([0], Second(0))] }
        );
        Assert.Equal(1, result.QuasiProbabilities["0"], 1e-8);
        Assert.Equal("partialPreparation", Assert.Single(result.Warnings).Code);
    }

    [Fact]
    public void A_circuit_without_its_subsets_is_refused() =>
        Assert.Contains(
            "also needs the one for [1]",
            Assert
                .Throws<InvalidInputException>(() =>
                    Mitigate(
                        Lab.Chain(2, Paper),
                        0,
                        [
                            [0],
                            [0, 1],
                        ]
                    )
                )
                .Message
        );

    [Fact]
    public void The_plan_ranks_by_bias_and_shares_the_budget_by_the_weights_of_Eq_36()
    {
        double[] errors = [0.01, 0.05, 1e-7, 0.03];
        var device = Lab.Chain(4, Paper) with
        {
            Simulator = new NoiseModel
            {
                Qubits = [.. errors.Select((error, qubit) => Paper with { Qubit = qubit, Preparation = error })],
            },
        };
        var mitigator = new Mitigator(Lab.Truth(device));
        var plan = mitigator.Plan([0, 1, 2, 3], 1_000_000);
        Assert.Equal([1, 3, 0, 2], plan.Flipped.Select(flip => flip.Qubits.Single()));
        Assert.Equal(1_000_000, plan.RawShots + plan.Flipped.Sum(flip => flip.Shots));
        Assert.Equal(
            0.05 / 0.9 / (1 + 0.05 / 0.9 + 0.03 / 0.94 + 0.01 / 0.98),
            (double)plan.Flipped[0].Shots / plan.RawShots,
            1e-4
        );
        Assert.Equal(
            ["1", "3", "0", "1,3", "0,1", "0,3"],
            mitigator
                .Plan([0, 1, 2, 3], 1_000_000, order: 2, maxCircuits: 6)
                .Flipped.Select(flip => string.Join(',', flip.Qubits))
        );
        Assert.All(mitigator.Plan([0, 2], 20).Flipped, flip => Assert.Equal(0, flip.Shots));
    }

    private static double[] Run(Device device, double angle, params int[] flipped) =>
        new Simulator(device).Probabilities(
            BenchmarkCircuit.Build(new NativeGates(device), [.. Enumerable.Range(0, device.QubitCount)], angle, flipped)
        );

    private static MitigationResult Mitigate(Device device, double angle, IEnumerable<int[]> flips) =>
        new Mitigator(Lab.Truth(device)).Mitigate(
            Lab.Exact(Run(device, angle)),
            [.. Enumerable.Range(0, device.QubitCount)],
            new MitigationOptions
            {
                Method = flips.Any() ? null : MitigationMethod.Combined,
                Estimator = DistributionEstimator.Inverse,
                Flipped = [.. flips.Select(qubits => new FlippedCounts(qubits, Lab.Exact(Run(device, angle, qubits))))],
                Observables = [Observable.Parse(new string('Z', device.QubitCount))],
            }
        );
}
