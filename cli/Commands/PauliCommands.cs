using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Requests;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class PauliCommands
{
    public static Command Create(CommandFactory commands) =>
        new("pauli", "Learn and predict noise by circuit depth.") { Fit(commands), Predict(commands) };

    private static Command Fit(CommandFactory commands)
    {
        var file = Argument("FILE", "{\"decays\":[{\"depth\",\"counts\"}]} as for POST /pauli/fit, or just that list.");
        var bootstrap = Option<int?>("--bootstrap", "N", "Resamples for the intervals. The default is none.");
        var format = new FormatOptions();
        return commands.Command(
            "fit",
            "Fit error rates and correlations to counts of error patterns.",
            [file, bootstrap, .. format.All],
            run =>
            {
                var request = Inputs.Body(run.Value(file), (DepthRequest[] decays) =>
                    new PauliFitRequest { Decays = decays }
                );
                request = format.Fill(run, request) with { Bootstrap = run.Value(bootstrap) ?? request.Bootstrap };
                run.Print(request.Run(), AnalysisViews.Pauli);
            }
        );
    }

    private static Command Predict(CommandFactory commands)
    {
        var qubits = MeasuredQubits();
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
                    Qubits = run.Qubits(qubits)!,
                    Depth = run.Value(depth),
                    Input = run.Value(input),
                    Spam = run.Choice<PauliSpam>(spam),
                    Counts = run.Value(counts) is { } path ? Inputs.Counts(path) : null,
                };
                request = format.Fill(run, request);
                var mitigator = new Mitigator(await source.FindAsync(run));
                var context = await source.ContextAsync(run);
                run.Print(request.Run(mitigator, context), AnalysisViews.Prediction);
            }
        );
    }
}
