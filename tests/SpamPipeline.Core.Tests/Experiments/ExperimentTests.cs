using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;

namespace SpamPipeline.Core.Tests;

/// <summary>Every term here is a stabilizer of its circuit's state, so its true value is 1.</summary>
public class ExperimentTests(ITestOutputHelper output)
{
    private static readonly Dictionary<string, (CliffordCircuit Circuit, string[] Observables)> Cases = new()
    {
        ["ghz"] = (CliffordCircuit.Ghz(5), ["Z[0] Z[4]", $"{AllX(5)} + Z[0] Z[1] + Z[2] Z[4]"]),
        ["routed"] = (new CliffordCircuit(4).H(0).Cx(0, 1).Swap(1, 2).Swap(2, 3), ["Z[0] Z[3]", "X[0] X[3]"]),
        ["ancilla"] = (new CliffordCircuit(3).H(0).Cx(0, 1).Cx(1, 2).Cx(0, 1), ["Z[0] Z[2]", "X[0] X[2]"]),
        ["teleportation"] = (CliffordCircuit.Teleportation(), ["X[2]"]),
        ["long-range CNOT"] = (CliffordCircuit.LongRangeCnot(), ["Z[0] Z[5]", "X[0] X[5]"]),
        ["constant-depth GHZ"] = (CliffordCircuit.ConstantDepthGhz(12), ["Z[0] Z[22]", AllX(23, step: 2)]),
        ["repetition code"] = (CliffordCircuit.RepetitionCode(2), ["Z[0]", "Z[0] Z[2] Z[4]"]),
    };

    private static readonly Dictionary<string, Func<int, PlantedMachine>> Machines = new()
    {
        ["plain"] = seed => new(seed),
        ["calibrated"] = seed => new(seed) { IsCalibrated = true },
        ["crosstalk"] = seed => new(seed) { Crosstalk = 0.04, Together = 0.02 },
        ["drifting"] = seed => new(seed) { IsCalibrated = true, Growth = 2 },
        ["relaxing"] = seed => new(seed) { Relaxation = 0.01 },
        ["one read"] = seed => new(seed) { RepeatedReads = false },
    };

    public static TheoryData<string> Circuits => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Circuits))]
    public void A_value_is_within_three_standard_errors_of_the_truth(string name)
    {
        var (circuit, observables) = Cases[name];
        var result = new PlantedMachine(Seed: 1)
            .Run(circuit, circuit.Wanting(observables) with { Shots = 20_000 })
            .Results[0];

        foreach (var (estimate, text) in result.Expectations!.Zip(observables))
        {
            Assert.Equal(Truth(text), estimate!.Value, 3 * estimate.StdError);
            Assert.True(Truth(text) - estimate.Raw > 3 * estimate.StdError);
        }
    }

    [Theory]
    [Slow("draws many seeds")]
    [InlineData("ghz", "plain")]
    [InlineData("ghz", "crosstalk")]
    [InlineData("ghz", "drifting")]
    [InlineData("ghz", "one read")]
    [InlineData("routed", "calibrated")]
    [InlineData("ancilla", "relaxing")]
    [InlineData("teleportation", "plain")]
    [InlineData("teleportation", "relaxing")]
    [InlineData("long-range CNOT", "calibrated")]
    [InlineData("constant-depth GHZ", "calibrated")]
    [InlineData("repetition code", "relaxing")]
    public void Standard_errors_and_intervals_cover_the_truth(string name, string machine)
    {
        var (circuit, observables) = Cases[name];
        var outline = circuit.Wanting(observables) with { Shots = 1024 };
        var runs = Enumerable
            .Range(1000, 200)
            .AsParallel()
            .Select(seed => Machines[machine](seed).Run(circuit, outline));
        var estimates = runs.SelectMany(run => run.Results[0].Expectations!.Zip(observables.Select(Truth))).ToList();

        var byStdError = estimates.Average(each =>
            Math.Abs(each.First!.Value - each.Second) <= 1.96 * each.First.StdError ? 1 : 0
        );
        var byInterval = estimates.Average(each =>
            each.First!.Lower <= each.Second && each.Second <= each.First.Upper ? 1 : 0
        );
        var pull = Math.Sqrt(
            estimates.Average(each => Math.Pow((each.First!.Value - each.Second) / each.First.StdError, 2))
        );
        output.WriteLine(
            $"{name}, {machine}: {byStdError:P1} by stdError, {byInterval:P1} by interval, pull {pull:F2}"
        );
        Assert.InRange(byStdError, 0.92, 1);
        Assert.InRange(byInterval, 0.92, 1);
        Assert.InRange(pull, 0.3, 1.15);
    }

    /// <summary>With many shots, a bias that coverage would miss stands out in the mean over seeds.</summary>
    [Theory]
    [Slow("draws many seeds")]
    [InlineData("repetition code", "plain")]
    [InlineData("ghz", "crosstalk")]
    public void The_mean_over_seeds_shows_no_bias(string name, string machine)
    {
        var (circuit, observables) = Cases[name];
        var outline = circuit.Wanting(observables[^1]) with { Shots = 20_000 };
        var runs = Enumerable
            .Range(2000, 60)
            .AsParallel()
            .Select(seed => Machines[machine](seed).Run(circuit, outline));
        var estimates = runs.Select(run => run.Results[0].Expectations![0]!).ToList();

        var pulls = estimates.ConvertAll(each => (each.Value - Truth(observables[^1])) / each.StdError);
        output.WriteLine(
            $"{name}: mean pull {pulls.Average():F2}, spread {Math.Sqrt(pulls.Average(pull => pull * pull)):F2}"
        );
        Assert.Equal(0, pulls.Average(), 3 / Math.Sqrt(pulls.Count));
    }

    /// <summary>Five starts reach the parity, and two or more of them are wrong in 4% of the shots.</summary>
    [Fact]
    public void Large_preparation_errors_are_removed_at_every_order()
    {
        var circuit = CliffordCircuit.Ghz(6);
        var machine = new PlantedMachine(Seed: 2) { Preparation = _ => 0.07, IsCalibrated = true };

        var estimate = machine
            .Run(circuit, circuit.Wanting("Z[0] Z[5]") with { Precision = 0.008 })
            .Results[0]
            .Expectations![0]!;

        Assert.InRange(estimate.StdError, 0.003, 0.01);
        Assert.Equal(1, estimate.Value, 3 * estimate.StdError);
    }

    [Theory]
    [Slow("simulates 100 qubits")]
    [InlineData(true)]
    [InlineData(false)]
    public void A_hundred_qubit_GHZ_state_takes_under_150_000_shots(bool isCalibrated)
    {
        var circuit = CliffordCircuit.Ghz(100);
        var machine = new PlantedMachine(Seed: 3)
        {
            Preparation = qubit => 0.001 + 0.002 * (qubit % 11) / 10,
            Readout0 = qubit => 0.002 + 0.001 * (qubit % 3),
            Readout1 = qubit => 0.007 + 0.002 * (qubit % 3),
            IsCalibrated = isCalibrated,
        };
        var plan = machine.Plan(
            circuit.Width,
            circuit.Wanting("Z[0] Z[99]") with
            {
                Precision = 0.0145,
            },
            circuit.Wanting(AllX(100)) with
            {
                Precision = 0.0385,
            }
        );

        var values = machine.Run(circuit, plan).Results.Select(result => result.Expectations![0]).ToList();

        values.ForEach(each => output.WriteLine($"{each!.Value:F4} ± {each.StdError:F4}, raw {each.Raw:F3}"));
        output.WriteLine($"{plan.Cost}");
        Assert.InRange(plan.Cost.Executions, 1, 150_000);
        Assert.All(values, each => Assert.Equal(1, each!.Value, 3 * each.StdError));
        Assert.InRange(values[0]!.StdError, 0, 0.015);
        Assert.InRange(values[1]!.StdError, 0, 0.04);
    }

    [Fact]
    public void A_shallow_circuits_variants_do_not_grow_with_its_width()
    {
        static int KindsAt(int width)
        {
            var terms = Enumerable.Range(1, width - 1).Select(qubit => $"Z[{qubit - 1}] Z[{qubit}]");
            var outline = CliffordCircuit.Pairs(width).Wanting(string.Join(" + ", terms));
            return new PlantedMachine(Seed: 4) { IsCalibrated = true }
                .Plan(width, outline)
                .Variants.Count;
        }

        Assert.InRange(KindsAt(200), 1, 2 * KindsAt(32));
    }

    [Fact]
    public void A_later_plan_takes_the_preparation_errors_that_an_earlier_one_measured()
    {
        var circuit = CliffordCircuit.Ghz(3);
        var (outline, machine) = (circuit.Wanting("Z[0] Z[2]"), new PlantedMachine(Seed: 5));
        static bool Repeats(ExperimentPlan plan) => plan.Probes.Any(probe => probe.Kind == ProbeKind.Repeat);

        var later = machine with { Earlier = machine.Run(circuit, outline).Measured };

        Assert.True(Repeats(machine.Plan(circuit.Width, outline)));
        Assert.False(Repeats(later.Plan(circuit.Width, outline)));
        Assert.True(Repeats(later.Plan(circuit.Width, outline with { Precision = 0.001 })));
    }

    [Fact]
    public void A_machine_that_cannot_measure_the_preparation_error_says_so()
    {
        var circuit = CliffordCircuit.Ghz(5);
        var result = Machines["one read"](6).Run(circuit, circuit.Wanting(AllX(5))).Results[0];

        Assert.Contains(result.Warnings, warning => warning.Code == "preparationUnknown");
        Assert.Equal(ErrorSource.Preparation, result.Expectations![0]!.Dominant);
    }

    [Fact]
    public void A_distribution_is_free_of_wrong_branches()
    {
        var circuit = CliffordCircuit.Teleportation().H(2).Measure(2);
        var outline = circuit.Sampled(
            new DistributionGoal
            {
                Marginals =
                [
                    [2],
                ],
            }
        ) with
        {
            Shots = 40_000,
        };

        var result = new PlantedMachine(Seed: 7).Run(circuit, outline).Results[0].Distribution!;

        string[] allowed = ["000", "001", "010", "011"];
        Assert.All(allowed, key => Assert.Equal(0.25, result.Probabilities[key], 0.012));
        Assert.Equal(1, result.Marginals[0].QuasiProbabilities["0"], 3 * result.Marginals[0].StdErrors["0"]);
    }

    /// <summary>Of a Bell pair, one qubit's Z has the mean 0, and given the other's bit it is certain.</summary>
    [Fact]
    public void Observables_are_conditioned_on_a_bits_true_value()
    {
        var circuit = CliffordCircuit.Ghz(2).Measure(0);
        var outline = circuit.Wanting("Z[1]") with
        {
            Postselect = new() { [0] = 1 },
            Shots = 20_000,
        };

        var result = new PlantedMachine(Seed: 8).Run(circuit, outline).Results[0];

        Assert.Equal(-1, result.Expectations![0]!.Value, 3 * result.Expectations[0]!.StdError);
        Assert.InRange(result.Expectations[0]!.StdError, 0, 0.015);
        Assert.Equal(0.5, result.Kept!.Value, 3 * result.Kept.StdError!.Value);
    }

    [Fact]
    public void No_job_passes_IBMs_limit_on_shots()
    {
        var plan = new PlantedMachine(Seed: 9).Plan(
            width: 3,
            CliffordCircuit.Ghz(3).Wanting("Z[0] Z[2]") with
            {
                Shots = 30_000_000,
            }
        );

        Assert.Equal(plan.Variants.Count, plan.Jobs.Sum());
        Assert.All(plan.Jobs, circuits => Assert.InRange(circuits * plan.Shots, 1, 10_000_000));
    }

    private static double Truth(string sum) => sum.Split(" + ").Length;

    private static string AllX(int width, int step = 1) =>
        string.Join(' ', Enumerable.Range(0, width).Where(qubit => qubit % step == 0).Select(qubit => $"X[{qubit}]"));
}
