namespace SpamPipeline.Service.Drift;

/// <summary>What a result is judged against besides its calibration.</summary>
/// <param name="Time">When its counts were taken, or will be.</param>
/// <param name="Alerts">The device's open alerts.</param>
internal sealed record CountsContext(DateTimeOffset Time, IReadOnlyList<OpenAlert> Alerts)
{
    /// <summary>
    /// A drift begins before it is measured, so counts taken this long before an alert are warned too.
    /// </summary>
    private static readonly TimeSpan AlertLead = TimeSpan.FromDays(1);

    /// <summary>Adds to a result's warnings one for each open alert on the qubits that it uses.</summary>
    public IReadOnlyList<Warning> WithAlerts(IEnumerable<Warning> warnings, IEnumerable<int> qubits)
    {
        var used = qubits.ToHashSet();
        var relevant = Alerts.Where(entry => entry.Alert.MeasuredAt - Time <= AlertLead && entry.Concerns(used));
        return [.. warnings, .. relevant.Select(entry => WarningOf(entry.Alert))];
    }

    private static Warning WarningOf(Alert alert) => new("openAlert", $"Alert {alert.Id} is open: {alert.Message}");
}
