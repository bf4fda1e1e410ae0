using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Joint;

/// <summary>A table for each group's initial state.</summary>
internal static class JointTables
{
    public static IEnumerable<TableLayout> Of(Calibration calibration) => (calibration.Joint ?? []).Select(Table);

    private static TableLayout Table(JointPreparation group)
    {
        var title = $"Joint preparation of {string.Join(',', group.Qubits)} through ancilla {group.Ancilla}";
        return group.Reason is { } reason
            ? new(title, ["why it has no result"], [TableRow.Of(group, reason)])
            : new($"{title}, the first as the rightmost bit", ["quantity", Column.Rate("value")], Rows(group));
    }

    private static IEnumerable<TableRow> Rows(JointPreparation group)
    {
        var qubits = group.Qubits;
        foreach (var (state, probability) in group.Probabilities!.Index())
        {
            yield return TableRow.Of(
                group,
                $"starts in {Convert.ToString(state, 2).PadLeft(qubits.Count, '0')}",
                probability
            );
        }

        for (var second = 1; second < qubits.Count; second++)
        {
            for (var first = 0; first < second; first++)
            {
                var name = $"covariance of {qubits[first]} and {qubits[second]}";
                yield return TableRow.Of(group, name, group.Covariances![first][second]);
            }
        }
    }
}
