using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Repeat;
using SpamPipeline.Core.Simulation;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

/// <summary>Leaked starts in whole sweeps, and in what is made of their calibrations.</summary>
public class LeakedStartTests
{
    private const double Leaked = 0.004;
    private const long ManyShots = 1_000_000_000;

    private static readonly QubitNoise Leaky = new()
    {
        Preparation = 0.001,
        LeakedStart = Leaked,
        Readout0 = 0.006,
        Readout1 = 0.008,
        ReadRelaxation = 0.018,
    };

    private static readonly Device Pair = Lab.Pair(Leaky, Leaky);

    [Theory]
    [InlineData("repeat")]
    [InlineData("separate", "repeat")]
    public void The_readout_errors_hold_neither_kind_of_bad_start(params string[] protocols)
    {
        var fit = Lab.Experiment(Pair, new SweepSettings { Protocols = protocols })(null);
        Assert.All(fit.Qubits, AssertPlanted);
    }

    [Fact]
    public void The_settings_and_the_fit_need_no_sweep()
    {
        int[] qubits = [1, 0];
        var random = new Random(1);
        Counts Run(int setting) =>
            new Simulator(Pair).Run(RepeatExperiment.CircuitOf(setting, qubits), ManyShots, random);
        var runs = RepeatExperiment.Settings.Select(setting => (setting, Run(setting))).ToList();

        var patterns = RepeatExperiment.Patterns(runs, place: 0, qubits.Length);
        AssertPlanted(RepeatExperiment.Fit(qubits[0], patterns, qubits.Length));
    }

    [Fact]
    public void The_leaked_share_goes_wherever_the_preparation_error_does()
    {
        var earlier = Sweep("repeat", hour: 0, earlier: null);
        var csv = Encoding.UTF8.GetBytes(CalibrationCsv.Write(earlier));

        Assert.All(Sweep("readout", hour: 1, earlier).Qubits, AssertPlanted);
        Assert.All(CalibrationFile.Read(csv).Qubits, AssertPlanted);
        Assert.All(Sweep("separate", hour: 1, earlier).Qubits, qubit => Assert.Null(qubit.Leaked));
    }

    [Fact]
    public void A_table_of_the_parts_gives_the_combined_errors()
    {
        var table = "qubit,readout0,readout1,preparation,leaked\n0,0.006,0.008,0.001,0.004"u8.ToArray();
        var qubit = CalibrationFile.Read(table).Qubits[0];

        AssertPlanted(qubit);
        Assert.Equal(0.004 + 0.996 * (0.999 * 0.006 + 0.001 * 0.992), qubit.Spam0!.Value, 1e-12);
    }

    [Theory]
    [InlineData("qubit,spam0,spam1,leaked\n0,0.01,0.02,0.001")]
    [InlineData("qubit,spam0,spam1,preparation,leaked\n0,0.01,0.02,0.001,1")]
    [InlineData("qubit,spam0,spam1,preparation,leaked\n0,0.01,0.02,0.001,-0.1")]
    public void An_impossible_leaked_share_is_refused(string table)
    {
        var refusal = Assert.Throws<InvalidInputException>(() => CalibrationFile.Read(Encoding.UTF8.GetBytes(table)));
        Assert.Contains("leaked", refusal.Message);
    }

    [Fact]
    public void A_saved_plan_without_the_X_fits_and_allows_for_leaked_starts()
    {
        var settings = new SweepSettings { Protocols = ["repeat"], Seed = 1 };
        var planned = PortableSweep.Plan(Pair, settings, earlier: null, BellLab.Start);
        var saved = planned with { Circuits = [.. planned.Circuits.Select(WithoutFlips)] };
        var plan = PortablePlan.Read(JsonSerializer.SerializeToUtf8Bytes(saved, Json.Options));
        var random = new Random(1);
        Counts Run(PortableCircuit circuit) =>
            new Simulator(Pair).Run(OpenQasm.Read(circuit.Qasm), circuit.Shots, random);

        var calibration = PortableSweep.Fit(plan, [.. plan.Circuits.Select(Run)], BellLab.Start, earlier: null);

        Assert.All(calibration.Qubits, qubit =>
        {
            Assert.Null(qubit.Leaked);
            Assert.InRange(Leaky.Preparation, qubit.Preparation!.Lower!.Value, qubit.Preparation.Upper!.Value);
        });
    }

    [Fact]
    public void Each_value_follows_a_zero_as_often_as_a_one()
    {
        var settings = new SweepSettings { Protocols = ["repeat"], Seed = 1 };
        var circuits = PortableSweep.Plan(Pair, settings, earlier: null, BellLab.Start).Circuits;
        var states = circuits.Select(circuit => (circuit.Parts[0].Ideal, circuit.Parts[1].Ideal)).ToList();

        var steps = states.Zip([states[^1], .. states]).ToList();
        Assert.All(steps.CountBy(step => (step.First, step.Second.Item1)), kind => Assert.Equal(2, kind.Value));
        Assert.All(steps.CountBy(step => (step.First, step.Second.Item2)), kind => Assert.Equal(2, kind.Value));
    }

    private static PortableCircuit WithoutFlips(PortableCircuit circuit) =>
        circuit with
        {
            Qasm = OpenQasm.Write(OpenQasm.Read(circuit.Qasm) with { Flipped = [] }),
            Parts = [.. circuit.Parts.Select(part => part with { Flipped = null })],
        };

    private static Calibration Sweep(string protocol, int hour, Calibration? earlier) =>
        BellLab.Sweep(Pair, BellLab.Settings(protocol, seed: 1) with { Shots = ManyShots }, hour, earlier);

    private static void AssertPlanted(QubitCalibration qubit)
    {
        const double Tolerance = 2e-5;
        Assert.Equal(Leaked, qubit.Leaked!.Value, Tolerance);
        Assert.Equal(Leaky.Preparation, qubit.Preparation!.Value, Tolerance);
        Assert.Equal(Leaky.Readout0, qubit.Readout0!.Value, Tolerance);
        Assert.Equal(Leaky.Readout1, qubit.Readout1!.Value, Tolerance);
    }
}
