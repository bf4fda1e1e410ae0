using SpamPipeline.Core.Calibrations.Results;
using static SpamPipeline.Cli.Views.Cells;

namespace SpamPipeline.Cli.Views;

/// <summary>The results of the joint protocol as a person reads them.</summary>
internal static class JointView
{
    public static void All(Terminal terminal, Calibration calibration)
    {
        foreach (var group in calibration.Joint ?? [])
        {
            var title = $"Joint preparation of {string.Join(',', group.Qubits)} through ancilla {group.Ancilla}";
            if (group.Reason is { } reason)
            {
                terminal.Line($"{title}: {reason}");
                continue;
            }

            terminal.Line($"{title}, the first as the rightmost bit");
            terminal.Table(["quantity", "value (95%, with gate noise)"], Rows(group).ToList());
        }
    }

    private static IEnumerable<string[]> Rows(JointPreparation group)
    {
        var qubits = group.Qubits;
        foreach (var (state, probability) in group.Probabilities!.Index())
        {
            yield return
            [
                $"starts in {Convert.ToString(state, 2).PadLeft(qubits.Count, '0')}",
                WithInterval(probability),
            ];
        }

        for (var second = 1; second < qubits.Count; second++)
        {
            for (var first = 0; first < second; first++)
            {
                var covariance = group.Covariances![first][second];
                yield return [$"covariance of {qubits[first]} and {qubits[second]}", WithInterval(covariance)];
            }
        }
    }
}
