using SpamPipeline.Core.Requests;

namespace SpamPipeline.Service.Drift;

/// <summary>Turns a device's open alerts into warnings on a result.</summary>
internal static class AlertWarnings
{
    public static CountsContext ForCountsAt(DateTimeOffset time, IReadOnlyList<OpenAlert> alerts) =>
        AlertNotice.ForCountsAt(time, alerts.Select(NoticeOf));

    private static AlertNotice NoticeOf(OpenAlert open)
    {
        var watched = open.Watches.Select(watch => watch.Key.Part.Qubits);
        return new AlertNotice(open.Alert.Id, open.Alert.Message, open.Alert.MeasuredAt, [.. watched]);
    }
}
