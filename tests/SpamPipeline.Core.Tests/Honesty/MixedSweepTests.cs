using System.Text;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests;

/// <summary>What holds when protocols, or calibrations from different sources, are put together.</summary>
public class MixedSweepTests
{
    private static readonly DateTimeOffset Monday = new(2026, 3, 2, 0, 0, 0, TimeSpan.Zero);

    private static readonly Device Chain = Lab.Chain(
        3,
        new QubitNoise
        {
            Preparation = 0.01,
            Readout0 = 0.02,
            Readout1 = 0.04,
            OverRotation = 0.01,
        }
    );

    private static SweepSettings Sweep(params string[] protocols) => new() { Protocols = protocols, Seed = 1 };

    [Fact]
    public void Carried_parts_without_a_time_keep_that_of_their_calibration()
    {
        var coupler = new CouplerCalibration { Qubits = [0, 1], Error = new(0.01) };
        var earlier = Lab.Calibration((0.02, 0.02), (0.02, 0.02)) with { MeasuredAt = Monday, Couplers = [coupler] };
        QubitCalibration[] separated = [.. earlier.Qubits.Select(qubit => qubit with { Preparation = new(0.01, 0) })];
        var fresh = Lab.Calibration((0.02, 0.02)) with { MeasuredAt = Monday.AddDays(9) };

        var known = CarryForward.Onto(fresh, earlier with { Qubits = separated }, 2);

        Assert.Equal(Monday, known.Qubits[1].MeasuredAt);
        Assert.Equal(Monday, known.Qubits[0].Preparation!.MeasuredAt);
        Assert.Equal(Monday, known.Couplers![0].MeasuredAt);
    }

    [Fact]
    public void A_crosstalk_sweep_alone_marks_uncalibrated_gates()
    {
        var swept = SimulatedSweep.Run(Chain with { UncalibratedQubits = [1] }, Sweep("crosstalk"));
        Assert.Equal([null, true, null], swept.Qubits.Select(qubit => qubit.UncalibratedGates));
    }

    [Fact]
    public void Pingpong_costs_the_same_beside_several_rounds_of_pairs()
    {
        static long Shots(SweepSettings settings) =>
            SweepCost
                .SampleCircuits(Chain, settings, SweepPlanner.Plan(Chain, settings, latest: null))
                .Sum(circuit => circuit.Shots);
        var both = Sweep("separate", "pingpong");

        Assert.Equal(Shots(Sweep("pingpong")) - Shots(Sweep("readout")), Shots(both) - Shots(Sweep("separate")));
        Assert.All(SimulatedSweep.Run(Chain, both).Qubits, qubit =>
        {
            Assert.Equal(0.01, qubit.Pingpong!.Theta.Value, 0.001);
            Assert.NotNull(qubit.Preparation);
        });
    }

    [Fact]
    public void A_qubit_that_is_stuck_gets_no_angle_from_the_pingpong_round()
    {
        QubitNoise[] noise = [new() { Readout0 = 0.02 }, new() { Qubit = 2, Readout1 = 1 }];
        var device = Chain with { Simulator = new NoiseModel { Qubits = noise } };
        var swept = SimulatedSweep.Run(device, Sweep("separate", "pingpong"));
        Assert.Equal([true, true, false], swept.Qubits.Select(qubit => qubit.Pingpong is not null));
    }

    /// <summary>Two independent qubits with errors of 2%, as 100 shots of each state showed them.</summary>
    [Fact]
    public void Shot_noise_in_a_matrix_without_shots_is_no_cluster_without_a_warning()
    {
        var file = Encoding.UTF8.GetBytes(
            "[[0.97,0.02,0.02,0],[0.01,0.96,0,0.03],[0.02,0,0.94,0.01],[0,0.02,0.04,0.96]]"
        );
        Assert.Null(CalibrationFile.Read(file, shots: 100, bitOrder: BitOrder.Right).Clusters);

        var exact = CalibrationFile.Read(file, bitOrder: BitOrder.Right);
        Assert.Single(exact.Clusters!);
        Assert.Contains(exact.Warnings ?? [], warning => warning.Message.Contains("taken as exact"));
    }
}
