using System.CommandLine;
using System.Text.Json;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class SweepCommands
{
    public static Command Create(CommandFactory commands) =>
        new("sweep", "Measure a device's errors.")
        {
            Run(commands),
            List(commands),
            Status(commands),
            Export(commands),
            Ingest(commands),
            Cancel(commands),
            Refit(commands),
            Resume(commands),
        };

    /// <summary>Works on a sweep until it ends or needs the user, and prints its status.</summary>
    private static async Task FinishAsync(Invocation run, string id)
    {
        var report = await SweepWatcher.RunAsync(run, id);
        run.Print(report, PipelineViews.Sweep);
        if (report.Status == SweepStatus.Waiting)
        {
            run.Terminal.Note(
                $"Write the circuits with 'spam sweep export {id} DIR', run them, and bring their counts to 'spam sweep ingest {id} FILE'."
            );
        }

        run.ExitCode = report.Status is SweepStatus.Failed or SweepStatus.Cancelled ? 1 : 0;
    }

    private static Command Run(CommandFactory commands)
    {
        var device = Argument("DEVICE", "The device.");
        var protocols = Option<string>(
            "--protocols",
            "a,b",
            $"From {Require.List(ProtocolCatalog.All.Select(protocol => protocol.Name))}. The default is separate."
        );
        var qubits = Option<string>("--qubits", "0-6", "The qubits to calibrate. The default is all.");
        var groups = Option<string[]>(
            "--group",
            "0,1,2",
            "Qubits for the detector or pauli protocol to measure as a whole. May be repeated."
        );
        var shots = Option<long?>(
            "--shots",
            "N",
            $"Shots for each setting. The default is {new SweepSettings().Shots}."
        );
        var precision = Option<double?>(
            "--precision",
            "X",
            "The standard error wanted of the preparation errors, in place of --shots."
        );
        var seed = Option<long?>("--seed", "N", "Makes the sweep repeatable.");
        var estimator = EstimatorOption();
        var settings = Option<string>("--settings", "FILE", "Further settings, as the body of POST /sweeps.");
        var dryRun = Flag("--dry-run", "Only print the cost.");
        return commands.Command(
            "run",
            "Run a sweep and publish its calibration.",
            [device, protocols, qubits, groups, shots, precision, seed, estimator, settings, dryRun],
            async run =>
            {
                var request = run.Value(settings) is { } file
                    ? Inputs.File(file, Json.Read<SweepRequest>)
                    : new SweepRequest();
                request = request with
                {
                    Protocols = run.Value(protocols)?.Split(',', StringSplitOptions.TrimEntries) ?? request.Protocols,
                    Qubits = run.Value(qubits) is { } list ? QubitList.Parse(list) : request.Qubits,
                    Groups = run.Value(groups) is [_, ..] named ? [.. named.Select(QubitList.Parse)] : request.Groups,
                    GivenShots = run.Value(shots) ?? request.GivenShots,
                    Precision = run.Value(precision) ?? request.Precision,
                    Seed = run.Value(seed) ?? request.Seed,
                    Estimator = Json.Choice<PreparationEstimator>(run.Value(estimator), estimator.Name)
                        ?? request.Estimator,
                };
                var starter = run.Service<SweepStarter>();
                if (run.Value(dryRun) || request.DryRun)
                {
                    run.Print(await starter.QuoteAsync(run.Value(device), request), PipelineViews.Quote);
                    return;
                }

                var sweep = await starter.StartAsync(run.Value(device), request);
                run.Terminal.Note($"Started sweep {sweep.Id}: {PipelineViews.Cost(sweep.Cost)}.");
                await FinishAsync(run, sweep.Id);
            }
        );
    }

    private static Command List(CommandFactory commands)
    {
        var device = Argument("DEVICE", "The device.");
        return commands.Command("list", "List a device's newest sweeps.", [device], async run =>
        {
            var page = await run.Service<SweepStore>()
                .ListAsync((await run.Service<DeviceRegistry>().GetAsync(run.Value(device))).Name, new Paging());
            run.Print(page.As("sweeps"), (terminal, _) => PipelineViews.Sweeps(terminal, page.Items));
        });
    }

    private static Command Status(CommandFactory commands) =>
        OnSweep(commands, "status", "Show a sweep's progress.", [], async (run, id) =>
            run.Print(await run.Service<SweepReports>().GetAsync(id), PipelineViews.Sweep)
        );

    private static Command Export(CommandFactory commands)
    {
        var folder = Argument("DIR", "The folder to write to.");
        return OnSweep(
            commands,
            "export",
            "Write a sweep's circuits as OpenQASM 3 files, and all of them as circuits.json.",
            [folder],
            async (run, id) =>
            {
                if ((await run.Service<SweepStore>().GetAsync(id)).Status == SweepStatus.Planned)
                    await SweepWatcher.RunAsync(run, id);
                var reply = new { circuits = await run.Service<SweepReports>().CircuitsAsync(id) };
                var target = Directory.CreateDirectory(run.Value(folder)).FullName;
                foreach (var circuit in reply.circuits)
                    await File.WriteAllTextAsync(Path.Combine(target, circuit.Id + ".qasm"), circuit.Qasm);
                await File.WriteAllBytesAsync(
                    Path.Combine(target, "circuits.json"),
                    JsonSerializer.SerializeToUtf8Bytes(reply, Json.Indented)
                );
                run.Print(reply, (terminal, _) =>
                    terminal.Line($"Wrote {reply.circuits.Count} circuits and circuits.json to {run.Value(folder)}.")
                );
            }
        );
    }

    private static Command Ingest(CommandFactory commands)
    {
        var files = new Argument<string[]>("FILE")
        {
            Description =
                "Files of {\"results\":[{\"id\",\"counts\"}]}, or one circuit's counts in a file named after it, such as c0007.json.",
            Arity = ArgumentArity.OneOrMore,
        };
        var measuredAt = Option<string>("--measured-at", "TIME", "When the circuits ran. The default is now.");
        var format = new FormatOptions();
        return OnSweep(
            commands,
            "ingest",
            "Take an external sweep's counts, all at once or in parts.",
            [files, measuredAt, .. format.All],
            async (run, id) =>
            {
                var requests = run.Value(files)
                    .Select(path => format.Fill(run, IngestFile(path)))
                    .Select(request =>
                        request with
                        {
                            MeasuredAt = Inputs.Time(run.Value(measuredAt)) ?? request.MeasuredAt,
                        }
                    );
                var reply = await run.Service<ResultIngest>().IngestAsync(id, [.. requests]);
                var report = reply.Remaining == 0 ? await SweepWatcher.RunAsync(run, id) : null;
                run.ExitCode = report?.Status == SweepStatus.Failed ? 1 : 0;
                run.Print(reply, (terminal, _) =>
                {
                    terminal.Line(
                        $"Took the counts of {reply.Accepted} circuits; {reply.Duplicates} were already in, and {reply.Remaining} are still to come."
                    );
                    if (report is not null)
                        PipelineViews.Sweep(terminal, report);
                });
            }
        );
    }

    private static IngestRequest IngestFile(string path)
    {
        var file = Inputs.Counts(path);
        return
            file.Field("results") is { ValueKind: JsonValueKind.Array } results
            && results.EnumerateArray().All(result => result.Field("data") is null)
            ? Require.Within(path, () => Json.Read<IngestRequest>(file))
            : new IngestRequest { Results = [new IngestedCounts(Path.GetFileNameWithoutExtension(path), file)] };
    }

    private static Command Cancel(CommandFactory commands) =>
        OnSweep(commands, "cancel", "Cancel a sweep and its jobs.", [], async (run, id) =>
        {
            await run.Service<SweepControl>().CancelAsync(id);
            await run.Service<QueueWorker>().DrainAsync(id);
            run.Print(await run.Service<SweepReports>().GetAsync(id), PipelineViews.Sweep);
        });

    private static Command Refit(CommandFactory commands)
    {
        var estimator = EstimatorOption();
        var priors = Option<string>("--priors", "FILE", "New priors for the bayes protocol, such as {\"z0\":[0.9,1]}.");
        return OnSweep(
            commands,
            "refit",
            "Fit a sweep's stored counts again, at no cost.",
            [estimator, priors],
            async (run, id) =>
            {
                await run.Service<SweepControl>()
                    .RefitAsync(
                        id,
                        new RefitRequest(
                            Json.Choice<PreparationEstimator>(run.Value(estimator), estimator.Name),
                            run.Value(priors) is { } file
                                ? Inputs.File(file, Json.Read<Dictionary<string, double[]>>)
                                : null
                        )
                    );
                await FinishAsync(run, id);
            }
        );
    }

    private static Command Resume(CommandFactory commands) =>
        OnSweep(commands, "resume", "Continue an interrupted or failed sweep.", [], async (run, id) =>
        {
            await run.Service<SweepControl>().ResumeAsync(id);
            await FinishAsync(run, id);
        });

    private static Option<string> EstimatorOption() =>
        Option<string>("--estimator", "NAME", "symmetric (the default), idealGate, uncorrelated or extrapolated.");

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
