using System.CommandLine;
using System.Text.Json;
using static SpamPipeline.Cli.CommandFactory;

namespace SpamPipeline.Cli;

internal static class CalibrationCommands
{
    public static Command Create(CommandFactory commands) => new("calibration", "Read, import and export calibrations.")
    {
        Show(commands), List(commands), History(commands), Import(commands), Export(commands),
    };

    private static Command Show(CommandFactory commands)
    {
        var which = new CalibrationOptions();
        return OnDevice(commands, "show", "Show a device's latest calibration.", which.All, async (run, device) => run.Print(await which.FindAsync(run, device), Views.Calibration));
    }

    private static Command List(CommandFactory commands) => OnDevice(commands, "list", "List a device's newest calibrations.", [], async (run, device) =>
    {
        var page = await run.Service<CalibrationStore>().ListAsync(device, new Paging());
        run.Print(page.As("calibrations"), (terminal, _) => Views.Calibrations(terminal, page.Items));
    });

    private static Command History(CommandFactory commands)
    {
        var qubit = new Argument<int>("QUBIT") { Description = "The qubit." };
        return OnDevice(commands, "history", "Show one qubit over time.", [qubit], async (run, device) =>
        {
            var page = await run.Service<CalibrationStore>().HistoryAsync(device, run.Value(qubit), new Paging());
            run.Print(page.As("history"), (terminal, _) => Views.History(terminal, page.Items.Select(reading => reading.Deserialize<QubitCalibration>(Json.Options)!)));
        });
    }

    private static Command Import(CommandFactory commands)
    {
        var file = Argument("FILE", "The calibration.");
        var measuredAt = Option<string>("--measured-at", "TIME", "When it was measured. The default is the file's own time, or else now.");
        return OnDevice(commands, "import", "Publish a calibration from a file.", [file, measuredAt], async (run, device) =>
        {
            var calibration = Inputs.File(run.Value(file), CalibrationFile.Read);
            calibration = calibration with { MeasuredAt = Inputs.Time(run.Value(measuredAt)) ?? calibration.MeasuredAt };
            run.Print(await run.Service<CalibrationStore>().ImportAsync(device, calibration), Views.Calibration);
        });
    }

    private static Command Export(CommandFactory commands)
    {
        var which = new CalibrationOptions();
        return OnDevice(commands, "export", "Write a calibration to standard output.", which.All, async (run, device) =>
            run.Terminal.Line(JsonSerializer.Serialize(await which.FindAsync(run, device), Json.Indented)));
    }

    private static Command OnDevice(CommandFactory commands, string name, string description, Symbol[] symbols, Func<Invocation, string, Task> action)
    {
        var device = Argument("DEVICE", "The device.");
        return commands.Command(name, description, [device, .. symbols], run => action(run, run.Value(device)));
    }
}
