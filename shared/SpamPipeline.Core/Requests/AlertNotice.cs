using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Core.Requests;

/// <summary>An open drift alert, as far as a result must warn of it.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Message">What moved.</param>
/// <param name="MeasuredAt">When the drift was measured.</param>
/// <param name="Parts">The qubits of each qubit or coupler that it concerns.</param>
internal sealed record AlertNotice(
    string Id,
    string Message,
    DateTimeOffset MeasuredAt,
    IReadOnlyList<IReadOnlyList<int>> Parts
)
{
    /// <summary>
    /// A drift begins before it is measured, so counts taken this long before an alert are warned too.
    /// </summary>
    private static readonly TimeSpan Lead = TimeSpan.FromDays(1);

    public static CountsContext ForCountsAt(DateTimeOffset time, IEnumerable<AlertNotice> alerts)
    {
        var timely = alerts.Where(alert => alert.MeasuredAt - time <= Lead);
        return new CountsContext(time, qubits => timely.Where(alert => alert.Concerns(qubits)).Select(WarningOf));
    }

    private static Warning WarningOf(AlertNotice alert) =>
        WarningCode.OpenAlert.Saying($"Alert {alert.Id} is open: {alert.Message}");

    /// <summary>Whether a circuit on these qubits could use a part. A coupler needs both of its qubits.</summary>
    private bool Concerns(HashSet<int> qubits) => Parts.Any(part => part.All(qubits.Contains));
}
