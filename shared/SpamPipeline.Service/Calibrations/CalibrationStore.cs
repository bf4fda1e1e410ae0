using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>A calibration that a request asked for, and where it stands in its device's history.</summary>
/// <param name="Timeline">The history as it is now.</param>
/// <param name="Entry">The calibration's entry.</param>
/// <param name="Calibration">The calibration.</param>
/// <param name="Version">The version of the history as of which it was derived.</param>
internal sealed record Chosen(Timeline Timeline, HistoryEntry Entry, Calibration Calibration, long Version);

/// <summary>Finds calibrations by their ids and times.</summary>
internal sealed class CalibrationStore(
    Documents documents,
    DeviceRegistry devices,
    Derivations derivations,
    HostRetention hostRetention,
    ImmutableCache cache
)
{
    /// <summary>A calibration as a reply: it warns of its simulated values, unless its device is a simulator.</summary>
    public static Calibration ForReply(DeviceDefinition device, Calibration calibration) =>
        !device.IsSimulator && SimulatedValues.WarningOf(calibration) is { } warning
            ? calibration with
            {
                Warnings = [warning, .. calibration.Warnings ?? []],
            }
            : calibration;

    public async Task<Calibration> ForReplyAsync(Calibration published) =>
        ForReply(await devices.GetAsync(published.Device!), published);

    public async Task<Timeline> OpenAsync(string device) =>
        await Timeline.OpenAsync(documents, await devices.GetAsync(device));

    /// <summary>What is known of a device now; null if nothing is.</summary>
    public async Task<Calibration?> FindAsync(string device)
    {
        var timeline = await OpenAsync(device);
        return await timeline.LatestAsync() is { } latest ? await derivations.ForReplyAsync(timeline, latest) : null;
    }

    /// <summary>A calibration that is listed, or a revision of one. It may be withdrawn.</summary>
    public async Task<Calibration> GetAsync(string device, string id) =>
        (await ChooseAsync(device, id, at: null)).Calibration;

    /// <summary>The calibration that a request names by id, or else the latest by the time of its counts.</summary>
    public async Task<Chosen> ChooseAsync(string device, string? id, DateTimeOffset? at)
    {
        var timeline = await OpenAsync(device);
        if (id is not null)
            return await NamedAsync(timeline, id) ?? throw Unknown(timeline.Device, id);
        if (await timeline.LatestAsync(at) is { } entry)
        {
            return new Chosen(
                timeline,
                entry,
                await derivations.ForReplyAsync(timeline, entry),
                timeline.BasisOf(entry)
            );
        }

        var when = at is { } time ? $" measured at or before {UtcTimeConverter.Format(time)}" : " yet";
        throw RefusedException.NotFound(
            $"The device {Require.Quote(device)} has no calibration{when}. Run a sweep or import one."
        );
    }

    /// <summary>The id of what is known now at a calibration's entry; null if that is withdrawn.</summary>
    public async Task<string?> CurrentIdAsync(Chosen chosen)
    {
        var (timeline, entry, calibration, version) = chosen;
        if (!entry.Counts)
            return null;
        return version >= timeline.BasisOf(entry) ? calibration.Id : (await derivations.KnownAsync(timeline, entry)).Id;
    }

    /// <summary>What a request that names a calibration must be told of a withdrawal.</summary>
    public async Task<IReadOnlyList<Warning>> WithdrawalWarningsAsync(Chosen chosen)
    {
        var (timeline, entry, calibration, version) = chosen;
        var id = calibration.Id;
        if (!entry.Counts)
        {
            return
            [
                WarningCode.WithdrawnCalibration.Saying(
                    $"The calibration {id} was withdrawn. Leave out its id to use the latest."
                ),
            ];
        }

        if (
            version >= timeline.BasisOf(entry)
            || WithdrawnUnder(entry, version, await timeline.WithdrawnAsync()) is not { } withdrawn
        )
        {
            return [];
        }

        var current = await CurrentIdAsync(chosen);
        var message =
            $"The calibration {id} may carry values from {withdrawn}, which was withdrawn. "
            + $"Use its revision, {current}.";
        return current == id ? [] : [WarningCode.WithdrawnCalibration.Saying(message)];
    }

    public async Task<Page<CalibrationEntry>> ListAsync(string device, Paging paging)
    {
        var timeline = await OpenAsync(device);
        var entries = await timeline.BackwardAsync(paging.Cursor ?? "").Take(paging.Limit + 1).ToListAsync();
        var shown = entries.Take(paging.Limit).ToList();
        var derived = await derivations.AmongAsync(timeline, shown.Where(entry => entry.Counts), entry =>
            timeline.BasisOf(entry) > entry.AddedIn
        );
        var withdrawn = derived.Count == 0 ? [] : await timeline.WithdrawnAsync();

        CalibrationEntry Listed(HistoryEntry entry) =>
            derived.GetValueOrDefault(entry.Id)?.Id is { } current && current != entry.Id
                ? CalibrationEntry.Of(entry) with
                {
                    RevisedAs = current,
                    RevisedWithout = WithdrawnUnder(entry, entry.AddedIn, withdrawn),
                }
                : CalibrationEntry.Of(entry);

        return new Page<CalibrationEntry>(shown.ConvertAll(Listed), entries.ElementAtOrDefault(paging.Limit)?.Place);
    }

    /// <summary>
    /// The id of the newest calibration that an entry was built on at some version, and that is withdrawn.
    /// </summary>
    private static string? WithdrawnUnder(HistoryEntry entry, long version, List<HistoryEntry> withdrawn)
    {
        bool CountedThen(HistoryEntry other) => other.AddedIn <= version && version < other.WithdrawnIn;

        return withdrawn.Find(other => entry.IsAfter(other.Place) && CountedThen(other))?.Id;
    }

    private async Task<Chosen?> NamedAsync(Timeline timeline, string id)
    {
        var shelf = new CalibrationShelf(documents, timeline.Key);
        var revision = RevisionId.Parse(id);
        var located = revision?.EntryId ?? id;
        var locator = Keys.IsId(id)
            ? await cache.FindAsync((timeline.Key, located), () => shelf.LocatorAsync(located))
            : null;
        if (locator is null || await timeline.FindAsync(locator.EntryId, locator.MeasuredAt) is not { } entry)
            return null;
        if (locator.Version is { } stated)
        {
            var snapshot = await cache.FindAsync((timeline.Key, id), () => shelf.SnapshotAsync(entry.Id, id));
            return snapshot is null ? null : new Chosen(timeline, entry, snapshot, stated);
        }

        var version = revision?.Version ?? entry.AddedIn;
        if (revision is not null && (version <= entry.AddedIn || version > timeline.BasisOf(entry)))
            return null;
        var known = await derivations.ForReplyAsync(timeline.AsOf(version), entry);
        return new Chosen(timeline, entry, known with { Id = id }, version);
    }

    private RefusedException Unknown(DeviceDefinition device, string id)
    {
        var unknown =
            $"The device {Require.Quote(device.Name)} has no calibration {Require.Quote(id)}. "
            + "List its calibrations to find the id.";
        if (hostRetention.Of(device).CalibrationDays is not { } days)
            return RefusedException.NotFound(unknown);
        return RefusedException.NotFound(
            FormattableString.Invariant($"{unknown} Its retention setting thins those older than {days} days; ")
                + "if this was one, ask by its time for the nearest before it that was kept."
        );
    }
}
