using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Formats;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class MidCircuitTests
{
    private static readonly Device Machine = new() { QubitCount = 2, MidCircuitMeasure = "measure_2" };
    private static readonly SweepSettings Settings = new()
    {
        Protocols = ["midcircuit"],
        Shots = 200_000,
        Seed = 1,
    };

    [Fact]
    public void Each_instruction_gets_its_own_errors()
    {
        var plan = PortableSweep.Plan(Machine, Settings, earlier: null, now: default);
        var final = Reading(readout0: 0.005, readout1: 0.01, relaxation: 0.04);
        var own = Reading(readout0: 0.02, readout1: 0.03, relaxation: 0.01);
        var random = new Random(1);
        Counts Run(PortableCircuit circuit) =>
            (circuit.Qasm.Contains("c[0] = measure_2 $0;", StringComparison.Ordinal) ? own : final).Run(
                OpenQasm.ReadUnchanged(circuit.Qasm),
                circuit.Shots,
                random
            );

        var calibration = PortableSweep.Fit(plan, [.. plan.Circuits.Select(Run)], measuredAt: default, earlier: null);

        foreach (var qubit in calibration.Qubits)
        {
            var read = qubit.MidCircuit!;
            Assert.Equal(("measure_2", true), (read.Instruction, read.Fits));
            AssertNear(0.02, read.Readout0!);
            AssertNear(0.03, read.Readout1!);
            AssertNear(0.01, read.Relaxation!);
            AssertNear(0.005, qubit.Repeat!.Readout0);
            AssertNear(0.04, qubit.Repeat.Relaxation);
        }
    }

    [Theory]
    [InlineData(null, "needs the device's own instruction")]
    [InlineData("measure_2 $0; x", "such as measure_2")]
    public void A_device_without_a_usable_instruction_is_refused(string? instruction, string advice)
    {
        var device = Machine with { MidCircuitMeasure = instruction };
        var refusal = Assert.Throws<InvalidInputException>(() =>
        {
            device.CheckLayout();
            Settings.Check(device);
        });
        Assert.Contains(advice, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void IBMs_properties_give_the_instructions_error_with_its_own_date()
    {
        var properties =
            """
            {"last_update_date":"2026-10-01T03:00:00Z",
             "qubits":[[{"name":"prob_meas1_prep0","value":0.02},{"name":"prob_meas0_prep1","value":0.1}]],
             "gates":[{"gate":"measure_2","qubits":[0],
                       "parameters":[{"name":"gate_error","value":0.07,"date":"2026-10-01T01:00:00Z"}]}]}
            """u8.ToArray();

        var read = CalibrationFile.Read(properties).Qubits[0].MidCircuit!;

        Assert.Equal(
            ("measure_2", 0.07, 1),
            (read.Instruction, read.ReportedError!.Value, read.MeasuredAt!.Value.Hour)
        );
    }

    [Fact]
    public void IBMs_download_names_the_instruction_and_leaves_a_failed_gates_error_blank()
    {
        var download =
            """
            Qubit,Prob meas1 prep0,Prob meas0 prep1,√x (sx) error,Pauli-X error,CZ error,MEASURE_2 error
            0,0.01,0.02,0.0002,0.0002,1:0.003,0.02
            1,0.01,0.02,,,0:0.003,
            """u8.ToArray();

        var device = DeviceDescription.Read([download]);
        var qubits = CalibrationFile.Read(download).Qubits;

        Assert.Equal("measure_2", device.MidCircuitMeasure);
        Assert.Equal([1], device.UncalibratedQubits);
        Assert.Equal([false, true], qubits.Select(qubit => qubit.UncalibratedGates));
        Assert.Equal([0.02, null], qubits.Select(qubit => qubit.MidCircuit?.ReportedError!.Value));
    }

    private static Simulator Reading(double readout0, double readout1, double relaxation)
    {
        var noise = new QubitNoise
        {
            Preparation = 0.004,
            Readout0 = readout0,
            Readout1 = readout1,
            ReadRelaxation = relaxation,
        };
        return new Simulator(Machine with { Simulator = new NoiseModel { Qubits = [noise] } });
    }

    private static void AssertNear(double truth, Estimate found) =>
        Assert.Equal(truth, found.Value, 4 * found.StdError!.Value);
}
