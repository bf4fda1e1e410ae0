using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Mitigation;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class MitigateCommands
{
    public static Command Mitigate(CommandFactory commands)
    {
        var file = Argument("FILE", "Counts as JSON or CSV, or a provider's result; - for standard input.");
        var qubits = Option<string>(
            "--qubits",
            "3,5",
            "The physical qubit measured into each classical bit, from bit 0."
        );
        var observables = Option<string[]>(
            "--observable",
            "ZZ",
            "An observable, such as ZZ or '0.5*ZI - I1'. May be repeated."
        );
        var marginals = Option<string[]>(
            "--marginal",
            "0,1",
            "Classical bits whose distribution is wanted. May be repeated."
        );
        var flipped = Option<string[]>(
            "--flipped",
            "3=FILE",
            "Counts of the same circuit with an X first on these qubits. May be repeated."
        );
        var method = Option<string>("--method", "NAME", "combined, readout, separate or pauli.");
        var depth = Option<int?>("--depth", "N", "The circuit's number of layers, for the pauli method.");
        var spam = Option<string>("--spam", "averaged|input", "The pauli method's SPAM factors.");
        var noDistribution = Flag("--no-distribution", "Compute only observables and marginals.");
        var batch = Flag("--batch", "Mitigate every circuit in the file.");
        var (source, format) = (new CalibrationSource(), new FormatOptions());
        Symbol[] symbols =
        [
            file,
            qubits,
            observables,
            marginals,
            flipped,
            method,
            depth,
            spam,
            noDistribution,
            batch,
            .. source.All,
            .. format.All,
        ];
        return commands.Command("mitigate", "Remove the errors from counts.", symbols, async run =>
        {
            var mitigator = await source.ForRequestsAsync(run);
            var request = format.Fill(
                run,
                new BatchRequest
                {
                    Device = "",
                    Counts = Inputs.Counts(run.Value(file)),
                    Qubits = run.Value(qubits) is { } measured ? QubitList.Parse(measured) : null,
                    Method = Json.Choice<MitigationMethod>(run.Value(method), method.Name),
                    Depth = run.Value(depth),
                    Spam = Json.Choice<PauliSpam>(run.Value(spam), spam.Name),
                    Distribution = !run.Value(noDistribution),
                    Observables = [.. (run.Value(observables) ?? []).Select(Observable.Parse)],
                    Marginals = [.. (run.Value(marginals) ?? []).Select(QubitList.Parse)],
                    Flipped = run.Value(flipped) is [_, ..] entries ? [.. entries.Select(Flipped)] : null,
                }
            );
            if (run.Value(batch))
                run.Print(mitigator.Batch(request), MitigationViews.Batch);
            else
                run.Print(mitigator.One(request), MitigationViews.Result);
        });
    }

    public static Command Plan(CommandFactory commands)
    {
        var qubits = Option<string>("--qubits", "3,5", "Every physical qubit that the circuit acts on.");
        var shots = Option<long>("--shots", "N", "The budget for the circuit and its flipped copies together.");
        var order = Option<int?>("--order", "N", "The most qubits that one circuit may flip. The default is 1.");
        var most = Option<int?>("--max-circuits", "N", "The most flipped circuits.");
        var source = new CalibrationSource();
        qubits.Required = shots.Required = true;
        return commands.Command(
            "plan",
            "Say which flipped circuits are worth running, and with how many shots.",
            [qubits, shots, order, most, .. source.All],
            async run =>
                run.Print(
                    new Mitigator(await source.FindAsync(run)).Plan(
                        QubitList.Parse(run.Value(qubits)!),
                        run.Value(shots),
                        run.Value(order) ?? 1,
                        run.Value(most)
                    ),
                    MitigationViews.Plan
                )
        );
    }

    private static FlippedRequest Flipped(string entry) =>
        entry.Split('=', 2) is [var qubits, var path]
            ? new FlippedRequest(QubitList.Parse(qubits), Inputs.Counts(path))
            : throw new InvalidInputException(
                $"--flipped is {Require.Quote(entry)}; write it like 3=counts.json or 3,5=counts.json."
            );
}
