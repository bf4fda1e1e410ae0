using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Sweeps;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static partial class SweepCommands
{
    public static Command Create(CommandFactory commands) =>
        new("sweep", "Measure a device's errors.")
        {
            new SweepRunCommand().Create(commands),
            List(commands),
            Status(commands),
            Export(commands),
            Ingest(commands),
            Cancel(commands),
            Refit(commands),
            Resume(commands),
        };

    private static Command List(CommandFactory commands)
    {
        var device = Argument("DEVICE", "The device.");
        var list = new ListOptions();
        return commands.Command("list", "List a device's newest sweeps.", [device, .. list.All], async run =>
        {
            var registered = await run.Service<DeviceRegistry>().GetAsync(run.Value(device));
            var page = await list.ReadAsync(run, paging =>
                run.Service<SweepStore>().ListAsync(DeviceKey.Of(registered), paging)
            );
            run.Print(page.As("sweeps"), (terminal, _) => SweepViews.Sweeps(terminal, page.Items));
        });
    }

    private static Command Status(CommandFactory commands) =>
        OnSweep(commands, "status", "Show a sweep's progress.", [], async (run, id) =>
            run.Print(await run.Service<SweepReports>().GetAsync(id), SweepViews.Sweep)
        );

    private static Command Export(CommandFactory commands)
    {
        var folder = Argument("DIR", "The folder to write to.");
        return OnSweep(
            commands,
            "export",
            "Write a sweep's circuits as OpenQASM 3 files, and all of them as circuits.json.",
            [folder],
            (run, id) => ExportAsync(run, id, run.Value(folder))
        );
    }

    private static async Task ExportAsync(Invocation run, string id, string folder)
    {
        var sweep = await run.Service<SweepStore>().GetAsync(id);
        if (sweep.Status == SweepStatus.Planned)
            await SweepWatcher.RunAsync(run, id);

        var circuits = await run.Service<SweepReports>().CircuitsAsync(id);
        var target = Directory.CreateDirectory(folder).FullName;
        foreach (var circuit in circuits)
            await File.WriteAllTextAsync(Path.Combine(target, circuit.Id + ".qasm"), circuit.Qasm);

        var reply = new { circuits };
        var json = JsonSerializer.SerializeToUtf8Bytes(reply, Json.Indented);
        await File.WriteAllBytesAsync(Path.Combine(target, "circuits.json"), json);
        run.Print(reply, (terminal, _) =>
            terminal.Line($"Wrote {circuits.Count} circuits and circuits.json to {folder}.")
        );
    }

    private static Command Ingest(CommandFactory commands)
    {
        var files = new Argument<string[]>("FILE")
        {
            Description =
                "A list or a provider's document of all the circuits' counts in order; files of "
                + "{\"results\":[{\"id\",\"counts\"}]}; or one circuit's counts in a file such as c0007.json.",
            Arity = ArgumentArity.OneOrMore,
        };
        var measuredAt = Option<string>("--measured-at", "TIME", "When the circuits ran. The default is now.");
        var format = new FormatOptions();
        return OnSweep(
            commands,
            "ingest",
            "Take an external sweep's counts, all at once or in parts.",
            [files, measuredAt, .. format.All],
            (run, id) => IngestAsync(run, id, run.Value(files).Select(path => Request(run, path)))
        );

        IngestRequest Request(Invocation run, string path)
        {
            var request = format.Fill(run, IngestFile(path));
            return request with { MeasuredAt = run.Time(measuredAt) ?? request.MeasuredAt };
        }
    }

    private static async Task IngestAsync(Invocation run, string id, IEnumerable<IngestRequest> requests)
    {
        var reply = await run.Service<ResultIngest>().IngestAsync(id, [.. requests]);
        InputView.Note(run.Terminal, reply.Input);
        var report = reply.Remaining == 0 ? await SweepWatcher.RunAsync(run, id) : null;
        run.ExitCode = report?.Status == SweepStatus.Failed ? ExitCodes.Failure : ExitCodes.Success;
        run.Print(reply, (terminal, _) =>
        {
            terminal.Warnings(reply.Warnings);
            terminal.Line(
                $"Took the counts of {reply.Accepted} circuits; "
                    + $"{reply.Duplicates} were already in, and {reply.Remaining} are still to come."
            );
            if (report is not null)
                SweepViews.Sweep(terminal, report);
        });
        if (report is not null)
            await SweepWatcher.ShowFindingsAsync(run, report);
    }

    private static IngestRequest IngestFile(string path) => Inputs.File(path, bytes =>
        {
            var json = JsonIn(bytes);
            var name = Path.GetFileNameWithoutExtension(path);
            var listsResults = json is { } body && IngestRequest.ListsResults(body);
            if (CircuitId().IsMatch(name) && !listsResults)
                return new IngestRequest { Results = [new IngestedCounts(name, CountsSource.OfFile(bytes, path))] };
            return json is not null
                ? IngestRequest.FromJson(bytes)
                : new() { Counts = CountsSource.OfFile(bytes, path) };
        });

    /// <summary>Null for any other text, which is the counts' reader's to read or to refuse.</summary>
    private static JsonElement? JsonIn(ReadOnlyMemory<byte> file)
    {
        try
        {
            return Json.Resembles(file) ? LongLists.Sketch(file) : null;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    [GeneratedRegex("^c[0-9]+$")]
    private static partial Regex CircuitId();

    private static Command Cancel(CommandFactory commands) =>
        OnSweep(commands, "cancel", "Cancel a sweep and its jobs.", [], async (run, id) =>
        {
            await run.Service<SweepControl>().CancelAsync(id);
            await run.Service<QueueWorker>().DrainAsync(id);
            run.Print(await run.Service<SweepReports>().GetAsync(id), SweepViews.Sweep);
        });

    private static Command Refit(CommandFactory commands)
    {
        var estimator = SweepRunCommand.EstimatorOption();
        var priors = Option<string>("--priors", "FILE", "New priors for the bayes protocol, such as {\"z0\":[0.9,1]}.");
        return OnSweep(
            commands,
            "refit",
            "Fit a sweep's stored counts again, at no cost.",
            [estimator, priors],
            async (run, id) =>
            {
                var control = run.Service<SweepControl>();
                var request = new RefitRequest(
                    run.Choice<PreparationEstimator>(estimator),
                    run.JsonFile<Dictionary<string, double[]>>(priors)
                );
                await control.RefitAsync(id, request);
                await SweepWatcher.FinishAsync(run, id);
            }
        );
    }

    private static Command Resume(CommandFactory commands) =>
        OnSweep(commands, "resume", "Continue an interrupted or failed sweep.", [], async (run, id) =>
        {
            await run.Service<SweepControl>().ResumeAsync(id);
            await SweepWatcher.FinishAsync(run, id);
        });

    private static Command OnSweep(
        CommandFactory commands,
        string name,
        string description,
        Symbol[] symbols,
        Func<Invocation, string, Task> action
    )
    {
        var id = Argument("ID", "The sweep.");
        return commands.Command(name, description, [id, .. symbols], run => action(run, run.Value(id)));
    }
}
