using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Formats.Results.Plain;
using SpamPipeline.Core.Requests;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class PauliCommands
{
    public static Command Create(CommandFactory commands) =>
        new("pauli", "Learn and predict noise by circuit depth.") { Fit(commands), Predict(commands) };

    private static Command Fit(CommandFactory commands)
    {
        var file = Argument("FILE", "A table of decays, the body of POST /pauli/fit, or just its list of decays.");
        var depths = Option<string>("--depths", "1,5,10", "The depth of each row, for a table without them.");
        var width = Option<int?>("--width", "N", "The number of bits, for keys that are numbers.");
        var bootstrap = Option<int?>("--bootstrap", "N", "Resamples for the intervals. The default is none.");
        var format = new FormatOptions();
        return commands.Command(
            "fit",
            "Fit error rates and correlations to counts of error patterns.",
            [file, depths, width, bootstrap, .. format.All],
            run =>
            {
                var request = Inputs.File(run.Value(file), PauliFitSettings.Parse);
                request = format.Fill(run, request) with
                {
                    Depths = run.Value(depths) is { } list ? DecayTable.Depths(list) : request.Depths,
                    Width = run.Value(width) ?? request.Width,
                    Bootstrap = run.Value(bootstrap) ?? request.Bootstrap,
                };
                run.Print(request.Run(), AnalysisViews.Pauli, fit => fit.Input);
            }
        );
    }

    private static Command Predict(CommandFactory commands)
    {
        var qubits = QubitsOfBits("0,1");
        var depth = Option<int>("--depth", "N", "The number of layers.");
        var input = Option<string>("--input", "01", "The ideal outcome. The default is all zeros.");
        var spam = Option<string>("--spam", "averaged|input", "Which SPAM factors to use.");
        var counts = Option<string>("--counts", "FILE", "Counts to give the divergence from.");
        var source = new CalibrationSource();
        var format = new FormatOptions();
        qubits.Required = true;
        depth.Required = true;
        return commands.Command(
            "predict",
            "Predict the distribution at a depth from a calibration.",
            [qubits, depth, input, spam, counts, .. source.All, .. format.All],
            async run =>
            {
                var request = new PauliPredictRequest
                {
                    Device = "",
                    Qubits = run.QubitsOfBits(qubits)!,
                    Depth = run.Value(depth),
                    Input = run.Value(input),
                    Spam = run.Choice<PauliSpam>(spam),
                    Counts = run.Value(counts) is { } path ? Inputs.Counts(path) : null,
                };
                request = format.Fill(run, request);
                var mitigator = new Mitigator(await source.FindAsync(run));
                var context = await source.ContextAsync(run);
                run.Print(request.Run(mitigator, context), AnalysisViews.Prediction, prediction => prediction.Input);
            }
        );
    }
}
