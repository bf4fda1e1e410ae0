using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Cli.Commands;

/// <summary>The whole product on the seven-qubit simulated device.</summary>
internal static class DemoCommand
{
    private const string Name = "demo";
    private const long SweepShots = 600_000;
    private const long Seed = 1;

    public static Command Create(CommandFactory commands) =>
        commands.Command("demo", "Sweep a simulated device and mitigate a circuit with the result.", [], RunAsync);

    private static async Task RunAsync(Invocation run)
    {
        var demo = run.Service<Demo>();
        var device = await demo.PrepareAsync(Name);
        run.Terminal.Note(
            $"Sweeping a simulated ibm_nairobi with the errors of Yu and Wei's Table 1, "
                + $"at {SweepShots:N0} shots a setting."
        );
        var settings = new SweepSettings { Shots = SweepShots, Seed = Seed };
        var started = await run.Service<SweepStarter>().StartAsync(Name, settings);
        var sweep = await SweepWatcher.RunAsync(run, started.Id);
        var calibrationId = sweep.CalibrationId ?? throw new InvalidDataException(sweep.Error);
        var calibration = await run.Service<CalibrationStore>().GetAsync(Name, calibrationId);
        var truth = device.Simulator!.ByQubit(device.QubitCount);
        var infidelities = new DemoBenchmark(device, Seeds.Stream(Seed, Name)).Infidelities(calibration);

        run.Terminal.Note($"Tripling qubit {Demo.DriftingQubit}'s readout errors, and sweeping again.");
        var drifted = await demo.DriftAsync(device);
        await SweepWatcher.RunAsync(run, drifted.Id);
        var alerts = await run.Service<DriftMonitor>().AlertsAsync(Name, new Paging(), AlertStatus.Open);
        run.Print(new Result(sweep, calibration, truth, infidelities, alerts.Items), Show);
    }

    private static void Show(Terminal terminal, Result result)
    {
        terminal.Line("Preparation and readout errors, measured apart, beside the simulator's truth:");
        terminal.Table(
            ["qubit", "preparation", "truth", "readout 0", "truth", "readout 1", "truth"],
            result.Calibration.Qubits.Zip(result.Truth, BesideTruth)
        );
        var chain = string.Join(", ", DemoBenchmark.Chain);
        terminal.Line($"Yu and Wei's benchmark circuit on qubits {chain}, against the same gates with no SPAM error:");
        terminal.Table(["mitigation", "infidelity"], result.Infidelities, row => [row.Key, $"{row.Value:F6}"]);
        terminal.Line($"Then qubit {Demo.DriftingQubit} drifted, and the next sweep raised an alert:");
        CalibrationViews.Alerts(terminal, result.Alerts);
        terminal.Line();
        terminal.Line("Try next (in a checkout, spam is 'dotnet run --project cli --'):");
        terminal.Line($"  spam calibration show {Name}");
        terminal.Line($"  spam mitigate examples/counts.json --device {Name} --qubits 3,5 --observable ZZ");
        terminal.Line("  spam device add lab examples/lab.json    a device of your own; see docs/own-device.md");
        terminal.Line("  spam serve                               the dashboard and the HTTP API");
    }

    private static string[] BesideTruth(QubitCalibration measured, QubitNoise truth) =>
        [
            $"{measured.Qubit}",
            Cells.Estimate(measured.Preparation),
            $"{truth.Preparation:F4}",
            Cells.Estimate(measured.Readout0),
            $"{truth.Readout0:F4}",
            Cells.Estimate(measured.Readout1),
            $"{truth.Readout1:F4}",
        ];

    private sealed record Result(
        SweepReport Sweep,
        Calibration Calibration,
        QubitNoise[] Truth,
        Dictionary<string, double> Infidelities,
        IReadOnlyList<Alert> Alerts
    );
}
