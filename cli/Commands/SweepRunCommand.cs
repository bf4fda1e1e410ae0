using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Sweeps;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal sealed class SweepRunCommand
{
    private readonly Argument<string> _device = Argument("DEVICE", "The device.");
    private readonly Option<string> _protocols = Option<string>(
        "--protocols",
        "a,b",
        $"From {ProtocolCatalog.Names}. The default is separate, or repeat where the device reads well mid-circuit."
    );
    private readonly Option<string> _qubits = Option<string>(
        "--qubits",
        "0-6",
        "The qubits to calibrate. The default is all."
    );
    private readonly Option<string[]> _groups = Option<string[]>(
        "--group",
        "0,1,2",
        "Qubits for the detector, pauli or joint protocol to measure as a whole. May be repeated."
    );
    private readonly Option<long?> _shots = Option<long?>(
        "--shots",
        "N",
        $"Shots for each setting. The default is {new SweepSettings().Shots}."
    );
    private readonly Option<double?> _precision = Option<double?>(
        "--precision",
        "X",
        "The standard error wanted of the median qubit's preparation error, in place of --shots."
    );
    private readonly Option<double?> _seconds = Option<double?>(
        "--seconds",
        "S",
        "The most machine time to spend, in place of --shots."
    );
    private readonly Option<long?> _seed = Option<long?>("--seed", "N", "Makes the sweep repeatable.");
    private readonly Option<string> _estimator = EstimatorOption();
    private readonly Option<string> _settings = Option<string>(
        "--settings",
        "FILE",
        "Further settings, as the body of POST /sweeps."
    );
    private readonly Option<bool> _dryRun = Flag(
        "--dry-run",
        "Only print the cost, and the precision that it would buy."
    );

    public static Option<string> EstimatorOption() =>
        Option<string>("--estimator", "NAME", "extrapolated (the default), symmetric, idealGate or uncorrelated.");

    public Command Create(CommandFactory commands) =>
        commands.Command(
            "run",
            "Run a sweep and publish its calibration.",
            [
                _device,
                _protocols,
                _qubits,
                _groups,
                _shots,
                _precision,
                _seconds,
                _seed,
                _estimator,
                _settings,
                _dryRun,
            ],
            RunAsync
        );

    private async Task RunAsync(Invocation run)
    {
        var request = Request(run);
        var starter = run.Service<SweepStarter>();
        if (run.Value(_dryRun) || request.DryRun)
        {
            run.Print(await starter.QuoteAsync(run.Value(_device), request), SweepViews.Quote);
            return;
        }

        var sweep = await starter.StartAsync(run.Value(_device), request);
        run.Terminal.Note($"Started sweep {sweep.Id}: {SweepViews.Cost(sweep.Cost)}.");
        foreach (var shortfall in SweepViews.Shortfalls(sweep.Forecast))
            run.Terminal.Note(shortfall);
        await SweepWatcher.FinishAsync(run, sweep.Id);
    }

    /// <summary>Puts the options that were given over what the settings file says.</summary>
    private SweepRequest Request(Invocation run)
    {
        var file = run.JsonFile<SweepRequest>(_settings) ?? new SweepRequest();
        var groups = run.Value(_groups) ?? [];
        return file with
        {
            GivenProtocols = run.Value(_protocols)?.Split(',', StringSplitOptions.TrimEntries) ?? file.GivenProtocols,
            Qubits = run.Qubits(_qubits) ?? file.Qubits,
            Groups = groups.Length > 0 ? [.. groups.Select(QubitList.Parse)] : file.Groups,
            GivenShots = run.Value(_shots) ?? file.GivenShots,
            Precision = run.Value(_precision) ?? file.Precision,
            Seconds = run.Value(_seconds) ?? file.Seconds,
            Seed = run.Value(_seed) ?? file.Seed,
            Estimator = run.Choice<PreparationEstimator>(_estimator) ?? file.Estimator,
        };
    }
}
