using System.CommandLine;
using System.Text.Json;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Text;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Analyses;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class AnalysisCommands
{
    public static Command Tomography(CommandFactory commands)
    {
        var file = Argument(
            "FILE",
            "{\"settings\":[{\"basis\",\"counts\"}]} as for POST /tomography, or just that list."
        );
        file.Arity = ArgumentArity.ZeroOrOne;
        var qubits = Option<string>(
            "--qubits",
            "0,1",
            "The physical qubit measured into each classical bit, from bit 0."
        );
        var estimator = Option<string>(
            "--estimator",
            "mle|bme",
            "Maximum likelihood (the default), or the Bayesian mean with error bars."
        );
        var detector = Option<string>(
            "--detector",
            "NAME",
            "povm, readout, combined or none. The default is the best that the calibration has."
        );
        var target = Option<string>("--target", "FILE", "A state vector or density matrix to give the fidelity to.");
        var (source, format) = (new CalibrationSource(), new FormatOptions());
        var command = commands.Command(
            "tomography",
            "Reconstruct a state through the real detector.",
            [file, qubits, estimator, detector, target, .. source.All, .. format.All],
            async run =>
            {
                Require.That(
                    run.Value(file) is not null,
                    "Name a file of counts by basis. 'spam tomography bases' lists the bases to run."
                );
                var request = format.Fill(
                    run,
                    Body(run.Value(file), (BasisRequest[] settings) => new TomographyRequest { Settings = settings })
                );
                request = request with
                {
                    Qubits = run.Value(qubits) is { } list ? QubitList.Parse(list) : request.Qubits,
                    Estimator = Json.Choice<TomographyEstimator>(run.Value(estimator), estimator.Name)
                        ?? request.Estimator,
                    Detector = Json.Choice<DetectorSource>(run.Value(detector), detector.Name) ?? request.Detector,
                    Target = run.Value(target) is { } path ? Inputs.File(path, Json.Read<JsonElement>) : request.Target,
                    At = source.At(run) ?? request.At,
                };
                run.Print(
                    request.Run(await source.FindAsync(run, request.CalibrationId, request.At), DateTimeOffset.UtcNow),
                    AnalysisViews.State
                );
            }
        );
        command.Add(Bases(commands));
        command.Add(Discriminate(commands));
        return command;
    }

    public static Command Pauli(CommandFactory commands) =>
        new("pauli", "Learn and predict noise by circuit depth.") { Fit(commands), Predict(commands) };

    /// <summary>Reads a request's body, or the list that is its main field.</summary>
    private static T Body<T, TItem>(string path, Func<TItem[], T> fromList) =>
        Inputs.File(path, bytes =>
            Json.Read<JsonElement>(bytes) is var file && file.ValueKind == JsonValueKind.Array
                ? fromList(Json.Read<TItem[]>(file))
                : Json.Read<T>(file)
        );

    private static Command Bases(CommandFactory commands)
    {
        var qubits = Option<string>(
            "--qubits",
            "0,1",
            "The physical qubit measured into each classical bit, from bit 0."
        );
        var order = Option<string>("--bit-order", "right|left", "Which end of a basis's name is bit 0.");
        qubits.Required = true;
        return commands.Command("bases", "List the bases to measure in, with their rotations.", [qubits, order], run =>
            run.Print(
                new
                {
                    bases = StateTomography.Bases(
                        QubitList.Parse(run.Value(qubits)!),
                        Json.Choice<BitOrder>(run.Value(order), order.Name) ?? default
                    ),
                },
                (terminal, reply) =>
                    terminal.Table(
                        ["basis", "gates before measuring"],
                        reply.bases.Select(basis => new[] { basis.Basis, basis.Qasm.Replace('\n', ' ') })
                    )
            )
        );
    }

    private static Command Discriminate(CommandFactory commands)
    {
        var file = Argument("FILE", "{\"bits\":[{\"prepared0\",\"prepared1\",\"points\"}]}, each a list of [I, Q].");
        return commands.Command("discriminate", "Turn raw I/Q points into counts.", [file], run =>
            run.Print(
                IqDiscriminator.Run(Body(run.Value(file), (IqPoints[] bits) => new DiscriminateRequest(bits))),
                AnalysisViews.Discriminated
            )
        );
    }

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
                var request = format.Fill(
                    run,
                    Body(run.Value(file), (DepthRequest[] decays) => new PauliFitRequest { Decays = decays })
                );
                run.Print(
                    (request with { Bootstrap = run.Value(bootstrap) ?? request.Bootstrap }).Run(),
                    AnalysisViews.Pauli
                );
            }
        );
    }

    private static Command Predict(CommandFactory commands)
    {
        var qubits = Option<string>(
            "--qubits",
            "0,1",
            "The physical qubit measured into each classical bit, from bit 0."
        );
        var depth = Option<int>("--depth", "N", "The number of layers.");
        var input = Option<string>("--input", "01", "The ideal outcome. The default is all zeros.");
        var spam = Option<string>("--spam", "averaged|input", "Which SPAM factors to use.");
        var counts = Option<string>("--counts", "FILE", "Counts to give the divergence from.");
        var (source, format) = (new CalibrationSource(), new FormatOptions());
        qubits.Required = depth.Required = true;
        return commands.Command(
            "predict",
            "Predict the distribution at a depth from a calibration.",
            [qubits, depth, input, spam, counts, .. source.All, .. format.All],
            async run =>
            {
                var request = format.Fill(
                    run,
                    new PauliPredictRequest
                    {
                        Device = "",
                        Qubits = QubitList.Parse(run.Value(qubits)!),
                        Depth = run.Value(depth),
                        Input = run.Value(input),
                        Spam = Json.Choice<PauliSpam>(run.Value(spam), spam.Name),
                        Counts = run.Value(counts) is { } path ? Inputs.Counts(path) : null,
                    }
                );
                run.Print(request.Run(new Mitigator(await source.FindAsync(run))), AnalysisViews.Prediction);
            }
        );
    }
}
