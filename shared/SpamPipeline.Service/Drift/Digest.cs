using SpamPipeline.Core.Text;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Storage;
using static System.FormattableString;

namespace SpamPipeline.Service.Drift;

/// <summary>The alerts that one calibration opened and resolved, as one message.</summary>
internal sealed record Digest
{
    /// <summary>These keep a message far below what Slack, Teams and a stored row take.</summary>
    private const int MostAlerts = 50;
    private const int MostLines = 10;

    public required string Id { get; init; }

    public required string Device { get; init; }

    public required string CalibrationId { get; init; }

    public required DateTimeOffset DetectedAt { get; init; }

    public required int Opened { get; init; }

    /// <summary>How many of those that opened are critical.</summary>
    public required int Critical { get; init; }

    public required int Resolved { get; init; }

    /// <summary>The first of its alerts: the open ones, from the gravest, and then the resolved.</summary>
    public required IReadOnlyList<Alert> Alerts { get; init; }

    public static IEnumerable<Digest> OfEachCalibration(IEnumerable<Alert> changes) =>
        changes
            .GroupBy(alert => alert.ResolvedBy ?? alert.CalibrationId)
            .Select(alike => Of(alike.Key, LastOfEachAlert(alike)));

    /// <returns>Null if nothing is left.</returns>
    public Digest? WithoutOpened()
    {
        var resolved = Alerts.Where(alert => alert.Status == AlertStatus.Resolved);
        return Resolved == 0 ? null : this with { Opened = 0, Critical = 0, Alerts = [.. resolved] };
    }

    public WebhookMessage ToMessage(WebhookFormat format)
    {
        if (format != WebhookFormat.CloudEvents)
            return ChatMessages.For(format, Id, Title(), [.. Lines()]);
        var cloudEvent = new DriftEvent(Id, Device, "digest", Subject: CalibrationId, DetectedAt);
        return new WebhookMessage(Id, DriftEvent.ContentType, cloudEvent.ToJson(this));
    }

    /// <summary>A withdrawal can resolve an alert whose opening is still undelivered.</summary>
    private static List<Alert> LastOfEachAlert(IEnumerable<Alert> changes) =>
        [.. changes.GroupBy(alert => alert.Id, (_, ofOneAlert) => ofOneAlert.Last())];

    private static Digest Of(string calibrationId, List<Alert> changes)
    {
        var first = changes[0];
        var opened = changes.FindAll(alert => alert.Status == AlertStatus.Open);
        var gravestFirst = changes
            .OrderBy(alert => alert.Status)
            .ThenByDescending(alert => alert.Severity)
            .ThenByDescending(alert => alert.Bias ?? double.PositiveInfinity);
        var content = string.Join(' ', changes.Select(alert => alert.ChangeId));
        return new Digest
        {
            Id = Keys.Id(first.ChangedAt, content),
            Device = first.Device,
            CalibrationId = calibrationId,
            DetectedAt = first.ChangedAt,
            Opened = opened.Count,
            Critical = opened.Count(alert => alert.Severity == AlertSeverity.Critical),
            Resolved = changes.Count - opened.Count,
            Alerts = [.. gravestFirst.Take(MostAlerts)],
        };
    }

    private static string Line(Alert alert) =>
        alert.Status == AlertStatus.Open
            ? $"{Json.Name(alert.Severity)}: {alert.Message} (id {alert.Id})"
            : $"resolved: {alert.Message} {alert.Resolution}";

    private string Title() =>
        Invariant($"Drift on {Device}: {Opened} opened ({Critical} critical), {Resolved} resolved");

    private IEnumerable<string> Lines()
    {
        foreach (var alert in Alerts.Take(MostLines))
            yield return Line(alert);
        var leftOut = Opened + Resolved - Math.Min(Alerts.Count, MostLines);
        if (leftOut > 0)
            yield return Invariant($"And {leftOut} more, which the dashboard and 'spam alerts' list.");
        yield return $"Calibration {CalibrationId}";
    }
}
