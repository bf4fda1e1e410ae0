using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Judges calibrations one after another, in the order of measurement. What it finds depends on them alone, and not on
/// when they arrived.
/// </summary>
internal sealed class DriftReplay(Timeline timeline, Derivations derivations, DriftHistory start, DateTimeOffset now)
{
    public DriftHistory History { get; private set; } = start;

    /// <summary>The alerts that opened or resolved, in order.</summary>
    public List<Alert> Changes { get; } = [];

    public async Task CheckAsync(HistoryEntry entry, Calibration known)
    {
        // An alert names the calibration as it is listed, whichever revision of it is current.
        var calibration = known with { Id = entry.Id };
        var findings = Findings.Add(History.Series, calibration);
        var book = new AlertBook(History.Open, calibration, now);
        var working = book.CheckDeaths(History.Working, timeline.Device.OwnFaults);
        book.CheckReadings(findings);

        var isProbed = ProbeCheck.Probed(calibration).Any();
        var earlier = isProbed || ClusterHistory.Fresh(calibration).Any() ? await JustBeforeAsync(entry) : null;
        var clusters = new ClusterHistory(History.Series);
        clusters.Add(calibration);
        new ClusterAlerts(book, clusters, calibration, earlier).Check();

        var infidelities =
            isProbed && earlier is not null
                ? ProbeCheck.Infidelities(calibration, earlier)
                : new Dictionary<int, double>();
        book.CheckProbes(infidelities, (timeline.Device.Drift ?? new DriftSettings()).ProbeThreshold);

        History = History with { Working = working, Open = book.Open };
        Changes.AddRange(book.Changes);
    }

    private async Task<Calibration?> JustBeforeAsync(HistoryEntry entry) =>
        await timeline.CountingAsync(Keys.NewestFirst(entry.MeasuredAt) + Keys.End).FirstOrDefaultAsync() is { } before
            ? await derivations.KnownAsync(timeline, before)
            : null;
}
