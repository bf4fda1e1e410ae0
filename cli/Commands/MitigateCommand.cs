using System.CommandLine;
using System.Text.Json;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal sealed class MitigateCommand
{
    private readonly Argument<string> _file = Argument(
        "FILE",
        "Counts as JSON or CSV, or a provider's result; - for standard input."
    );
    private readonly Option<string> _qubits = QubitsOfBits(example: "3,5");
    private readonly Option<string[]> _observables = Option<string[]>(
        "--observable",
        "ZZ",
        "An observable, such as ZZ, '0.5*ZI - I1' or by classical bit 'Z[0] Z[5]'. May be repeated."
    );
    private readonly Option<string[]> _marginals = Option<string[]>(
        "--marginal",
        "0,1",
        "Classical bits whose distribution is wanted. May be repeated."
    );
    private readonly Option<string[]> _postselect = Option<string[]>(
        "--postselect",
        "0=1",
        "Condition the results on a classical bit's true value. May be repeated."
    );
    private readonly Option<string[]> _conserve = Option<string[]>(
        "--conserve",
        "0-3=2",
        "Condition the results on the true number of ones among some classical bits. May be repeated."
    );
    private readonly Option<string[]> _flipped = Option<string[]>(
        "--flipped",
        "3=FILE",
        "Counts of the same circuit with an X first on these qubits. May be repeated."
    );
    private readonly Option<bool?> _twirled = Option<bool?>(
        "--twirled",
        "true|false",
        "The measurements were twirled, and the flips are undone. By default the file says."
    );
    private readonly Option<string> _reference = Option<string>(
        "--reference",
        "FILE",
        "The empty circuit's twirled counts, to divide by. A calibration is then optional."
    );
    private readonly Option<string> _method = Option<string>(
        "--method",
        "NAME",
        "combined, readout, separate or pauli. By default readout where the preparation error is known."
    );
    private readonly Option<string> _estimator = Option<string>(
        "--estimator",
        "NAME",
        "How the probabilities are found: auto (the default) for whichever suits the counts, inverse or mixture."
    );
    private readonly Option<double?> _drift = Option<double?>(
        "--drift",
        "SHARE",
        "The share of themselves by which the errors may have moved, such as 0.1. By default their age decides."
    );
    private readonly Option<int?> _depth = Option<int?>(
        "--depth",
        "N",
        "The circuit's number of layers, for the pauli method."
    );
    private readonly Option<string> _spam = Option<string>(
        "--spam",
        "averaged|input",
        "The pauli method's SPAM factors."
    );
    private readonly Option<bool> _noDistribution = Flag(
        "--no-distribution",
        "Compute only observables and marginals."
    );
    private readonly Option<bool> _noCorrelations = Flag(
        "--no-correlations",
        "Correct each qubit alone, ignoring the calibration's clusters."
    );
    private readonly Option<bool> _batch = Flag(
        "--batch",
        "Mitigate every circuit in the file. --qubits may then list each circuit's, as in '[[0,1],[3,5]]'."
    );
    private readonly Option<bool> _csv = Flag(
        "--csv",
        "Write every raw and mitigated value as CSV. Read its name column as text, or outcomes lose leading zeros."
    );
    private readonly CalibrationSource _source = new();
    private readonly FormatOptions _format = new();

    public Command Create(CommandFactory commands)
    {
        Symbol[] how = [_method, _estimator, _drift, _depth, _spam, _noDistribution, _noCorrelations, _batch, _csv];
        Symbol[] what =
        [
            _file,
            _qubits,
            _observables,
            _marginals,
            _postselect,
            _conserve,
            _flipped,
            _twirled,
            _reference,
        ];
        return commands.Command(
            "mitigate",
            "Remove the errors from counts.",
            [.. what, .. how, .. _source.All, .. _format.All],
            RunAsync
        );
    }

    private async Task RunAsync(Invocation run)
    {
        Require.That(!run.AsJson || !run.Value(_csv), "Give --csv or --json, not both.");
        var needsNoCalibration = run.Value(_reference) is not null && !_source.IsGiven(run);
        var mitigator = needsNoCalibration
            ? new RequestMitigator(Mitigator.Uncalibrated, new CountsContext(default)) { WithRaw = !run.AsJson }
            : await _source.ForRequestsAsync(run, withRaw: !run.AsJson);
        var request = _format.Fill(run, Request(run));
        if (run.Value(_batch))
            PrintBatch(run, mitigator.Batch(request));
        else
            PrintOne(run, mitigator.One(request));
    }

    private void PrintOne(Invocation run, MitigationResult result) =>
        run.Print(result, run.Value(_csv) ? MitigationCsv.Result : MitigationViews.Result, each => each.Input);

    private BatchRequest Request(Invocation run)
    {
        var observables = run.Value(_observables) ?? [];
        var marginals = run.Value(_marginals) ?? [];
        var flipped = run.Value(_flipped) ?? [];
        return new BatchRequest
        {
            Counts = Inputs.Counts(run.Value(_file)),
            Twirled = run.Value(_twirled),
            Reference = run.Value(_reference) is { } reference ? Inputs.Counts(reference) : null,
            Qubits = run.QubitsOfBits(_qubits),
            Method = run.Choice<MitigationMethod>(_method),
            Estimator = run.Choice<DistributionEstimator>(_estimator),
            Drift = run.Value(_drift),
            Depth = run.Value(_depth),
            Spam = run.Choice<PauliSpam>(_spam),
            Distribution = !run.Value(_noDistribution),
            Correlations = run.Value(_noCorrelations) ? false : null,
            Observables = [.. observables.Select(Observable.Parse)],
            Marginals = [.. marginals.Select(QubitList.Parse)],
            Postselect = Conditions(run.Value(_postselect)),
            Conserve = Conditions(run.Value(_conserve)),
            Flipped = flipped.Length > 0 ? [.. flipped.Select(Flipped)] : null,
        };
    }

    private static JsonElement Conditions(string[]? entries) =>
        JsonSerializer.SerializeToElement(string.Join(';', entries ?? []));

    private static FlippedRequest Flipped(string entry)
    {
        if (entry.Split('=', count: 2) is [var qubits, var path])
            return new FlippedRequest(QubitList.Parse(qubits), Inputs.Counts(path));
        throw new InvalidInputException(
            $"--flipped is {Require.Quote(entry)}; write it like 3=counts.json or 3,5=counts.json."
        );
    }

    private void PrintBatch(Invocation run, BatchResult batch)
    {
        foreach (var (index, result) in batch.Results.Index())
            InputView.Note(run.Terminal, result.Input, index);
        run.Print(batch, run.Value(_csv) ? MitigationCsv.Batch : MitigationViews.Batch);
    }
}
