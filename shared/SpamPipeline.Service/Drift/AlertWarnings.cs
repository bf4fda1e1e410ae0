using SpamPipeline.Core.Requests;

namespace SpamPipeline.Service.Drift;

/// <summary>Turns a device's open alerts into warnings on a result.</summary>
internal static class AlertWarnings
{
    /// <summary>
    /// A drift begins before it is measured, so counts taken this long before an alert are warned too.
    /// </summary>
    private static readonly TimeSpan Lead = TimeSpan.FromDays(1);

    public static CountsContext ForCountsAt(DateTimeOffset time, IReadOnlyList<OpenAlert> alerts)
    {
        var timely = alerts.Where(entry => entry.Alert.MeasuredAt - time <= Lead);
        return new CountsContext(time, qubits => timely.Where(entry => entry.Concerns(qubits)).Select(WarningOf));
    }

    private static Warning WarningOf(OpenAlert open) =>
        new("openAlert", $"Alert {open.Alert.Id} is open: {open.Alert.Message}");
}
