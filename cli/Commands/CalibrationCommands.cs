using System.CommandLine;
using System.Text.Json;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Mitigation;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class CalibrationCommands
{
    public static Command Create(CommandFactory commands) =>
        new("calibration", "Read, import and export calibrations.")
        {
            Show(commands),
            List(commands),
            History(commands),
            Import(commands),
            Fetch(commands),
            Export(commands),
            Correct(commands),
            UndoCommands.Withdraw(commands),
        };

    private static Command Show(CommandFactory commands)
    {
        var which = new CalibrationOptions();
        return OnDevice(commands, "show", "Show a device's latest calibration.", which.All, async (run, device) =>
            run.Print(await which.FindAsync(run, device), CalibrationViews.Calibration)
        );
    }

    private static Command List(CommandFactory commands)
    {
        var list = new ListOptions();
        return OnDevice(commands, "list", "List a device's newest calibrations.", list.All, async (run, device) =>
        {
            var page = await list.ReadAsync(run, paging => run.Service<CalibrationStore>().ListAsync(device, paging));
            run.Print(page.As("calibrations"), (terminal, _) => CalibrationViews.Calibrations(terminal, page.Items));
        });
    }

    private static Command History(CommandFactory commands)
    {
        var qubit = new Argument<int>("QUBIT") { Description = "The qubit." };
        var list = new ListOptions();
        return OnDevice(commands, "history", "Show one qubit over time.", [qubit, .. list.All], async (run, device) =>
        {
            var history = run.Service<QubitHistory>();
            var page = await list.ReadAsync(run, paging => history.PageAsync(device, run.Value(qubit), paging));
            var readings = page.Items.Select(reading => reading.Deserialize<QubitCalibration>(Json.Options)!);
            run.Print(page.As("history"), (terminal, _) => CalibrationViews.History(terminal, readings));
        });
    }

    private static Command Import(CommandFactory commands)
    {
        var file = Argument(
            "FILE",
            "Our JSON or CSV, IBM's, Braket's, IQM's, Cirq's or M3's file, counts by prepared state, or a joint matrix."
        );
        var shots = Option<long?>(
            "--shots",
            "N",
            "The shots behind each error, to give standard errors to a file without them."
        );
        var bitOrder = Option<string>(
            "--bit-order",
            "right|left",
            "Which end of a joint matrix's index, or of a prepared state, holds bit 0."
        );
        var measuredAt = Option<string>(
            "--measured-at",
            "TIME",
            "When it was measured. The default is the file's own time. Without either, its errors count as old."
        );
        return OnDevice(
            commands,
            "import",
            "Publish a calibration from a file.",
            [file, measuredAt, shots, bitOrder],
            async (run, device) =>
            {
                var read = Inputs.Calibrations(run.Value(file), run.Value(shots), run.Choice<BitOrder>(bitOrder));
                var series = read.MeasuredAt(run.Time(measuredAt));
                CalibrationInputView.Note(run.Terminal, series.Input);
                if (!series.IsDated)
                {
                    run.Terminal.Note(
                        "The file does not say when it was measured, so its errors count as old, "
                            + "which widens intervals. Give --measured-at."
                    );
                }

                await PublishAsync(run, run.Service<CalibrationImports>().ImportAsync(device, series));
            }
        );
    }

    private static Command Fetch(CommandFactory commands) =>
        OnDevice(commands, "fetch", "Publish the errors that IBM reports, at no cost.", [], (run, device) =>
            PublishAsync(run, run.Service<CalibrationImports>().ImportReportedAsync(device))
        );

    /// <summary>Checks an imported calibration for drift, and prints it.</summary>
    private static async Task PublishAsync(Invocation run, Task<Calibration> import)
    {
        var calibration = await run.Service<DriftMonitor>().AfterAsync(import);
        var reply = await run.Service<CalibrationStore>().ForReplyAsync(calibration);
        run.Print(reply, CalibrationViews.Calibration);
        var timeline = await run.Service<CalibrationStore>().OpenAsync(calibration.Device!);
        var latest = await timeline.LatestAsync();
        if (latest?.MeasuredAt > calibration.MeasuredAt)
        {
            run.Terminal.Note(
                $"It is not the latest: {latest.Id} was measured after it, and that one's values stay in use. "
                    + "To use this one, give its id to --calibration-id, or withdraw the later ones."
            );
        }
    }

    private static Command Export(CommandFactory commands)
    {
        var which = new CalibrationOptions();
        var format = Option<string>("--format", "json|csv|m3", "The default is json, which alone holds everything.");
        return OnDevice(
            commands,
            "export",
            "Write a calibration to standard output.",
            [format, .. which.All],
            async (run, device) =>
            {
                var chosen = run.Choice<CalibrationFormat>(format) ?? CalibrationFormat.Json;
                var registered = await run.Service<DeviceRegistry>().GetAsync(device);
                var calibration = await which.FindAsync(run, device);
                await run.Terminal.Out.WriteAsync(CalibrationFile.Write(calibration, chosen, registered.QubitCount));
                run.Terminal.Warnings(CalibrationFile.Losses(calibration, chosen));
            }
        );
    }

    private static Command Correct(CommandFactory commands)
    {
        var which = new CalibrationOptions();
        var qubits = Option<string>("--qubits", "0-6", "The qubits to correct. The default is all.");
        var threshold = Option<double?>(
            "--threshold",
            "X",
            $"The least transverse error to rotate away. The default is {Corrections.DefaultThreshold}."
        );
        var qasm = Flag("--qasm", "Print only the OpenQASM to put before your gates.");
        return OnDevice(
            commands,
            "corrections",
            "Show the pre-rotations and pulse amplitudes that follow from a bayes sweep.",
            [qubits, threshold, qasm, .. which.All],
            async (run, device) =>
            {
                var calibration = await which.FindAsync(run, device);
                var context = await run.Service<MitigationService>().ContextAsync(device, which.Id(run), which.At(run));
                var request = new CorrectionsRequest(run.Qubits(qubits), run.Value(threshold));
                var corrections = request.Run(calibration, context);
                if (run.Value(qasm))
                    run.Print(corrections, (terminal, _) => terminal.Out.Write(corrections.Qasm));
                else
                    run.Print(corrections, CorrectionsView.Print);
                if (corrections.Qasm.Length == 0)
                    run.Terminal.Note(NothingToRotate(request));
                run.Terminal.Warnings(corrections.Warnings);
            }
        );
    }

    private static string NothingToRotate(CorrectionsRequest request) =>
        "There is nothing to put before your gates: no qubit needs a pre-rotation at the threshold "
        + $"{request.Threshold ?? Corrections.DefaultThreshold}.";

    private static Command OnDevice(
        CommandFactory commands,
        string name,
        string description,
        Symbol[] symbols,
        Func<Invocation, string, Task> action
    )
    {
        var device = Argument("DEVICE", "The device.");
        return commands.Command(name, description, [device, .. symbols], run => action(run, run.Value(device)));
    }
}
