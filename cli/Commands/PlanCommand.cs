using System.CommandLine;
using SpamPipeline.Cli.Views;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class PlanCommand
{
    private const int DefaultOrder = 1;

    public static Command Create(CommandFactory commands)
    {
        var qubits = Option<string>("--qubits", "3,5", "Every physical qubit that the circuit acts on.");
        var shots = Option<long>("--shots", "N", "The budget for the circuit and its flipped copies together.");
        var order = Option<int?>(
            "--order",
            "N",
            $"The most qubits that one circuit may flip. The default is {DefaultOrder}."
        );
        var most = Option<int?>("--max-circuits", "N", "The most flipped circuits.");
        var source = new CalibrationSource();
        qubits.Required = true;
        shots.Required = true;
        return commands.Command(
            "plan",
            "Say which flipped circuits are worth running, and with how many shots.",
            [qubits, shots, order, most, .. source.All],
            async run =>
            {
                var mitigator = await source.ForRequestsAsync(run);
                var plan = mitigator.Plan(
                    run.Qubits(qubits)!,
                    run.Value(shots),
                    run.Value(order) ?? DefaultOrder,
                    run.Value(most)
                );
                run.Print(plan, MitigationViews.Plan);
            }
        );
    }
}
