using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class ParallelTests
{
    private static readonly SweepSettings Settings = new() { Protocols = ["parallel"], Seed = 1 };
    private static readonly QubitNoise Noisy = new() { Readout0 = 0.01, Readout1 = 0.03 };
    private static readonly QubitNoise Tilted = Noisy with { Preparation = 0.01, X0 = 0.049, Y0 = -0.098 };

    private static Device Chain(QubitNoise noise, params Disturbance[] disturbances) =>
        Lab.Chain(3, noise) with
        {
            Simulator = new NoiseModel { Qubits = [noise], Disturbances = disturbances },
        };

    /// <summary>Runs whole circuits, the last quarter on any later device. No seed, no shot noise.</summary>
    private static Func<int?, Calibration> Experiment(Device device, Device? later = null)
    {
        var plan = PortableSweep.Plan(device, Settings, earlier: null, now: default);
        Simulator At(int index) => new(index < 0.75 * plan.Circuits.Count ? device : later ?? device);
        var exact = plan.Circuits.Select((each, index) => At(index).Probabilities(OpenQasm.Read(each.Qasm))).ToList();
        return seed =>
        {
            var random = Seeds.Stream(seed ?? 0, "lab");
            var counts = exact.Zip(plan.Circuits, (shares, circuit) =>
                seed is null ? Lab.Exact(shares) : Lab.Draw(shares, circuit.Shots, random)
            );
            return PortableSweep.Fit(plan, [.. counts], measuredAt: default, earlier: null);
        };
    }

    private static ModeEstimates[] Modes(QubitCalibration qubit) =>
        [qubit.Parallel!.Together, qubit.Parallel.Grouped, qubit.Parallel.Alone];

    private static Warning? WarningOf(Calibration calibration) =>
        CalibrationWarnings.OfWhole(calibration).Find(warning => warning.Code == "parallelDiffers");

    [Fact]
    public void A_neighbour_disturbs_only_all_at_once_and_a_distant_qubit_in_groups_too()
    {
        var byNeighbour = new Disturbance
        {
            Qubit = 1,
            Source = 0,
            Readout = 0.02,
        };
        var fromAfar = new Disturbance
        {
            Qubit = 2,
            Source = 0,
            Drive = 0.05,
        };
        var experiment = Experiment(Chain(Noisy, byNeighbour, fromAfar));
        var qubits = experiment(null).Qubits;

        // 0.01 · 0.98 + 0.99 · 0.02; and 0.03 + 0.96 · 0.05 / 2, only when the source gets its X.
        Assert.Equal([0.0296, 0.01, 0.01], Modes(qubits[1]).Select(mode => Math.Round(mode.Spam0.Value, 6)));
        Assert.Equal([0.054, 0.054, 0.03], Modes(qubits[2]).Select(mode => Math.Round(mode.Spam1.Value, 6)));
        Assert.Equal([0.01, 0.01, 0.01], Modes(qubits[2]).Select(mode => Math.Round(mode.Spam0.Value, 6)));
        Assert.Contains("qubit 1, 2 depend", WarningOf(experiment(1))!.Message);
        Assert.DoesNotContain("drifted", WarningOf(experiment(1))!.Message);
    }

    [Fact]
    public void Intervals_cover_and_an_undisturbed_device_rarely_warns()
    {
        var experiment = Experiment(Chain(Tilted with { OverRotation = 0.002 }));
        var runs = Enumerable.Range(0, 150).Select(seed => experiment(seed)).ToList();
        var qubits = runs.SelectMany(run => run.Qubits).ToList();
        var modes = qubits.SelectMany(Modes).ToList();
        Assert.InRange(Lab.Coverage(modes.Select(mode => mode.Spam0), 0.0196), 0.93, 0.97);
        Assert.InRange(Lab.Coverage(modes.Select(mode => mode.TiltX!), 0.05), 0.93, 0.97);
        Assert.InRange(Lab.Coverage(modes.Select(mode => mode.TiltY!), -0.1), 0.93, 0.97);
        Assert.InRange(qubits.Count(qubit => qubit.Parallel!.AgreementProbability < 0.05), 10, 36);
        Assert.InRange(qubits.Count(qubit => qubit.Parallel!.SteadyProbability < 0.05), 10, 36);
        Assert.InRange(runs.Count(run => WarningOf(run) is not null), 0, 1);
    }

    [Fact]
    public void A_disturbance_of_one_percent_is_nearly_always_found()
    {
        var experiment = Experiment(
            Chain(
                Noisy,
                new Disturbance
                {
                    Qubit = 1,
                    Source = 0,
                    Readout = 0.01,
                }
            )
        );
        Assert.InRange(Enumerable.Range(0, 40).Count(seed => WarningOf(experiment(seed)) is not null), 39, 40);
    }

    [Fact]
    public void Drift_that_imitates_a_disturbance_is_named()
    {
        var calibration = Experiment(Chain(Noisy), later: Chain(Noisy with { Readout0 = 0.04 }))(1);
        Assert.Contains("also drifted", WarningOf(calibration)!.Message);
    }

    [Fact]
    public void A_heavy_hex_lattice_takes_two_batches_and_pays_for_each_qubit_alone()
    {
        var device = BuiltInDevices.HeavyHex();
        var plan = PortableSweep.Plan(device, Settings, earlier: null, now: default);
        var compared = plan.Groups.Where(group => group.Batch is not null);
        var batches = compared.ToDictionary(group => group.Qubits[0], group => group.Batch);
        var couplings = device.Couplings.Where(pair => pair.All(batches.ContainsKey));
        Assert.All(couplings, pair => Assert.NotEqual(batches[pair[0]], batches[pair[1]]));

        const int ReadoutCircuits = 16;
        Assert.Equal(ReadoutCircuits + 12 * (1 + 2 + batches.Count), plan.Circuits.Count);
        Assert.Equal(12 * batches.Count, plan.Circuits.Count(circuit => circuit.Qubits.Count == 1));
        Assert.Equal(plan.Circuits.Sum(circuit => circuit.Shots), plan.Cost.Executions);
    }

    [Fact]
    public void A_triangle_takes_three_batches()
    {
        var triangle = Chain(Noisy) with
        {
            Couplings =
            [
                [0, 1],
                [1, 2],
                [2, 0],
            ],
        };
        var groups = SweepPlanner.Plan(triangle, Settings, latest: null);
        Assert.Equal([0, 1, 2], groups.Select(group => group.Batch).OfType<int>().Order());
    }
}
