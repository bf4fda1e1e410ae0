using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>Decides on one sweep for all the alerts that a calibration leaves open, and notes it on them.</summary>
internal static class Recalibrations
{
    /// <returns>When the last such sweep was decided on.</returns>
    public static DateTimeOffset? Note(
        List<Alert> news,
        DriftSettings? settings,
        DateTimeOffset? last,
        DateTimeOffset now
    )
    {
        if (settings?.Recalibrate is null)
            return last;

        var stillOpen = news.GroupBy(alert => alert.Id, (_, changes) => changes.Last())
            .Where(alert => alert.Status == AlertStatus.Open);
        foreach (var together in stillOpen.GroupBy(alert => alert.CalibrationId).ToList())
        {
            var first = together.First();
            var coolingDown = now - last < TimeSpan.FromHours(settings.CoolDownHours);
            var recalibration = coolingDown
                ? new Recalibration(Refusal: "The last recalibration was too recent.")
                : new Recalibration(SweepId: Keys.Id(first.MeasuredAt, first.ChangeId));
            foreach (var alert in together)
                news[news.IndexOf(alert)] = alert with { Recalibration = recalibration };
            last = coolingDown ? last : now;
        }

        return last;
    }
}
