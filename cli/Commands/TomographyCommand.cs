using System.CommandLine;
using System.Text.Json;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Analyses;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal sealed class TomographyCommand
{
    /// <summary>Five qubits' bases are fitted too quickly for a progress bar.</summary>
    private const int MostQuietSettings = 243;

    private readonly Argument<string> _file = Argument(
        "FILE",
        "{\"settings\":[{\"basis\",\"counts\"}]} as for POST /tomography, or just that list."
    );
    private readonly Option<string> _qubits = QubitsOfBits(example: "0,1");
    private readonly Option<string> _estimator = Option<string>(
        "--estimator",
        "mle|bme",
        "Maximum likelihood (the default) for up to eight qubits, or the Bayesian mean for up to two."
    );
    private readonly Option<string> _detector = Option<string>(
        "--detector",
        "NAME",
        "povm, readout, combined or none. The default is the best that the calibration has."
    );
    private readonly Option<string> _target = Option<string>(
        "--target",
        "FILE",
        "A state vector or density matrix to give the fidelity to."
    );
    private readonly Option<double?> _drift = Option<double?>(
        "--drift",
        "SHARE",
        "How far the errors may have moved, such as 0.1 of themselves. By default their age and history tell."
    );
    private readonly CalibrationSource _source = new();
    private readonly FormatOptions _format = new();

    public Command Create(CommandFactory commands)
    {
        _file.Arity = ArgumentArity.ZeroOrOne;
        var command = commands.Command(
            "tomography",
            "Reconstruct a state through the real detector.",
            [_file, _qubits, _estimator, _detector, _target, _drift, .. _source.All, .. _format.All],
            RunAsync
        );
        command.Add(Bases(commands));
        command.Add(Discriminate(commands));
        return command;
    }

    private static Command Bases(CommandFactory commands)
    {
        var qubits = MeasuredQubits();
        var order = Option<string>("--bit-order", "right|left", "Which end of a basis's name is bit 0.");
        qubits.Required = true;
        return commands.Command("bases", "List the bases to measure in, with their rotations.", [qubits, order], run =>
        {
            var bases = StateTomography.Bases(run.Qubits(qubits)!, run.Choice<BitOrder>(order) ?? BitOrder.Right);
            run.Print(new { bases }, (terminal, _) => AnalysisViews.Bases(terminal, bases));
        });
    }

    private static Command Discriminate(CommandFactory commands)
    {
        var file = Argument("FILE", "{\"bits\":[{\"prepared0\",\"prepared1\",\"points\"}]}, each a list of [I, Q].");
        return commands.Command("discriminate", "Turn raw I/Q points into counts.", [file], run =>
        {
            var request = Inputs.Body(run.Value(file), (IqPoints[] bits) => new DiscriminateRequest(bits));
            run.Print(IqDiscriminator.Run(request), AnalysisViews.Discriminated);
        });
    }

    private async Task RunAsync(Invocation run)
    {
        var request = Request(run);
        var calibration = await _source.FindAsync(run, request.CalibrationId, request.At);
        var context = await _source.ContextAsync(run, request.CalibrationId, request.At);
        TomographyResult? result = null;
        Task Fit(Action<double, string> show)
        {
            using var stop = Cancellation.Observe(run.Stop);
            using var progress = WorkProgress.Observe(show);
            result = request.Run(calibration, context);
            return Task.CompletedTask;
        }

        await (request.Settings.Count > MostQuietSettings ? run.Terminal.ProgressAsync(Fit) : Fit((_, _) => { }));
        run.Print(result!, AnalysisViews.State, state => state.Input);
    }

    /// <summary>Puts the options that were given over what the file says.</summary>
    private TomographyRequest Request(Invocation run)
    {
        Require.That(
            run.Value(_file) is not null,
            "Name a file of counts by basis. 'spam tomography bases' lists the bases to run."
        );
        var file = Inputs.Body(run.Value(_file), (BasisRequest[] bases) => new TomographyRequest { Settings = bases });
        return _format.Fill(run, file) with
        {
            Qubits = run.QubitsOfBits(_qubits) ?? file.Qubits,
            Estimator = run.Choice<TomographyEstimator>(_estimator) ?? file.Estimator,
            Detector = run.Choice<DetectorSource>(_detector) ?? file.Detector,
            Target = run.Value(_target) is { } path ? Inputs.File(path, Json.Read<JsonElement>) : file.Target,
            Drift = run.Value(_drift) ?? file.Drift,
            At = _source.At(run) ?? file.At,
        };
    }
}
