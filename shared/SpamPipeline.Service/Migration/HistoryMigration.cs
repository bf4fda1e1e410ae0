using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Migration;

/// <summary>
/// Copies a device's calibrations and revisions into a history of two versions, so that every id gives what it gave.
/// From the first calibration that a crash left out of step with those before it, all are derived anew.
/// </summary>
/// <param name="documents">The store.</param>
/// <param name="device">The device.</param>
/// <param name="sources">The source of each sweep, which the first release did not store with its calibrations.</param>
/// <param name="now">The time of the migration.</param>
internal sealed class HistoryMigration(
    Documents documents,
    DeviceDefinition device,
    Dictionary<string, CalibrationOrigin?> sources,
    DateTimeOffset now
)
{
    /// <summary>
    /// The version that has all the revisions and withdrawals. The one before has the calibrations as published.
    /// </summary>
    public const long Revised = 2;

    private const long Published = 1;

    private readonly CalibrationShelf _shelf = new(documents, DeviceKey.Of(device));
    private readonly HistoryRows _rows = new(documents, DeviceKey.Of(device));
    private readonly string _folder = Format1Remains.FolderOf(device.Name);
    private readonly string _chores = Chores.PrefixOf(device.Name);
    private List<Format1Entry> _old = [];
    private Dictionary<string, string?> _revisionIds = [];
    private HashSet<DateTimeOffset?> _simulatedTimes = [];
    private HashSet<string> _beingWithdrawn = [];

    /// <summary>From the oldest.</summary>
    public List<HistoryEntry> Entries { get; private set; } = [];

    /// <summary>
    /// Whether nothing was withdrawn or out of step, so that the alerts were judged from this very history.
    /// </summary>
    public bool IsUndisturbed { get; private set; }

    public async Task CopyAsync()
    {
        _old = [.. (await documents.ListAsync<Format1Entry>(Table.Calibrations, Keys.Text(device.Name))).Reverse()];
        _revisionIds = _old.DistinctBy(entry => entry.Id).ToDictionary(entry => entry.Id, entry => entry.RevisedAs);
        var unmarked = _old.Where(entry => entry.Source is null && SourceOf(entry) == CalibrationOrigin.Simulator);
        _simulatedTimes = [.. unmarked.Select(entry => entry.MeasuredAt)];
        var chores = await documents.ListAsync<Format1Chore>(Table.Ledgers, Chores.Partition, $"{_chores}Withdraw.");
        _beingWithdrawn = [.. chores.Select(chore => chore.Id)];

        var ids = (await documents.ListBlobsAsync(_folder)).Select(path => path[_folder.Length..]);
        await StoreCalls.ForEachAsync(ids.Except(_revisionIds.Keys), CopyRevisionAsync);
        var copies = await StoreCalls.ForEachAsync(_old.Index(), each => CopyAsync(each.Item, each.Index));
        Entries = [.. copies.OfType<HistoryEntry>()];
    }

    public async Task CommitAsync()
    {
        var outOfStep = await FirstOutOfStepAsync();
        var inStep = Entries
            .TakeWhile(entry => entry != outOfStep)
            .Where(entry => entry is { Counts: true, RevisedIn: not null });
        await StoreCalls.ForEachAsync(inStep, async entry =>
            await _shelf.AddSnapshotAsync(entry.Id, CalibrationShelf.NameOf(Revised), (await CurrentAsync(entry))!)
        );

        await _rows.TryPutHeadAsync(
            new HistoryHead(Revised, outOfStep is null ? [] : [new(outOfStep.Place, Revised)]),
            etag: null
        );
        IsUndisturbed = outOfStep is null && Entries.TrueForAll(entry => entry.Counts);

        // The withdrawals are done, and retention finds what it was thinning again.
        foreach (var kind in new[] { "Withdraw.", "Thin." })
            await documents.DeletePartitionAsync(Table.Ledgers, Chores.Partition, _chores + kind);
    }

    /// <summary>Compares which measurements two calibrations hold, and not what each release made of them.</summary>
    private static bool Agree(Calibration derived, Calibration stored)
    {
        static IEnumerable<(int, double?, double?, double?)> Errors(Calibration calibration) =>
            calibration.Qubits.Select(qubit =>
                (qubit.Qubit, qubit.Spam0?.Value, qubit.Spam1?.Value, qubit.Preparation?.Value)
            );
        static HashSet<(string, DateTimeOffset?)> Parts(Calibration calibration) =>
            [.. MeasuredPart.In(calibration).Select(part => part.Identity)];

        return Errors(derived).SequenceEqual(Errors(stored)) && Parts(derived).SetEquals(Parts(stored));
    }

    private CalibrationOrigin? SourceOf(Format1Entry entry) =>
        entry.Source ?? (entry.SweepId is { } sweep ? sources.GetValueOrDefault(sweep) : CalibrationOrigin.Import);

    /// <summary>A carried value keeps its time, which leads to the sweep that measured it.</summary>
    private Calibration Traced(Calibration calibration, Format1Entry entry) =>
        SimulatedValues.Mark(calibration, _simulatedTimes.Contains) with
        {
            Source = calibration.Source ?? SourceOf(entry),
        };

    /// <summary>One that is still dated ahead would hide every real measurement, so it is withdrawn too.</summary>
    private DateTimeOffset? WithdrawalOf(Format1Entry entry)
    {
        var isAhead =
            FutureDates.IsTooFar(entry.MeasuredAt, entry.PublishedAt) && FutureDates.IsTooFar(entry.MeasuredAt, now);
        var isDue = isAhead || entry.Withdrawing is true || _beingWithdrawn.Contains(entry.Id);
        return entry.WithdrawnAt ?? (isDue ? now : null);
    }

    private Task<Format1Calibration?> ReadAsync(string id) => documents.ReadBlobAsync<Format1Calibration>(_folder + id);

    /// <returns>False for a blob that is no revision of a listed calibration, as a crash can leave.</returns>
    private async Task<bool> CopyRevisionAsync(string id)
    {
        if (await ReadAsync(id) is not { Entry: var of } revision || !_revisionIds.TryGetValue(of.Id, out var current))
            return false;
        await _shelf.AddSnapshotAsync(of.Id, id, Traced(revision.Calibration, of));
        await _shelf.AddLocatorAsync(id, new Locator(of.Id, of.MeasuredAt, id == current ? Revised : Published));
        return true;
    }

    /// <returns>Null for an entry whose calibration a deletion took away.</returns>
    private async Task<HistoryEntry?> CopyAsync(Format1Entry old, int index)
    {
        if (await ReadAsync(old.Id) is not { } stored)
            return null;
        var published = Traced(stored.Calibration, old);
        var measured = Traced(
            stored.Measured ?? OwnMeasurements.Of(stored.Calibration, await CompletedFromAsync(index)),
            old
        );
        await _shelf.AddMeasuredAsync(measured);
        await _shelf.AddSnapshotAsync(old.Id, CalibrationShelf.NameOf(Published), published);

        var withdrawnAt = WithdrawalOf(old);
        var entry = await _rows.AddAsync(
            new HistoryEntry
            {
                Id = old.Id,
                MeasuredAt = old.MeasuredAt,
                PublishedAt = old.PublishedAt,
                Digest = old.Digest,
                KnownDigest = Derivations.DigestOf(published),
                QubitCount = Math.Max(device.QubitCount, published.Qubits.Max(qubit => qubit.Qubit) + 1),
                Measures = HistoryEntry.BitsOf(measured),
                AddedIn = Published,
                RevisedIn = old.RevisedAs is null ? null : Revised,
                WithdrawnIn = withdrawnAt is null ? null : Revised,
                WithdrawnAt = withdrawnAt,
                SweepId = old.SweepId,
                Source = SourceOf(old),
            }
        );
        await _rows.ApplyAsync(entry);
        return entry;
    }

    private async Task<Calibration?> CompletedFromAsync(int index)
    {
        var before = _old.FindLastIndex(index, other => other.PublishedAt < _old[index].PublishedAt);
        return before < 0 ? null : (await ReadAsync(_old[before].Id))?.Calibration;
    }

    /// <summary>What format 1 gave as known at an entry; null if its revision is lost.</summary>
    private Task<Calibration?> CurrentAsync(HistoryEntry entry) =>
        _shelf.SnapshotAsync(entry.Id, _revisionIds[entry.Id] ?? CalibrationShelf.NameOf(Published));

    /// <summary>Only an entry that a late import or a withdrawal should have reached can be out of step.</summary>
    private async Task<HistoryEntry?> FirstOutOfStepAsync()
    {
        HistoryEntry? before = null;
        var lastChange = DateTimeOffset.MinValue;
        foreach (var entry in Entries)
        {
            var wasOvertaken = lastChange > entry.PublishedAt || entry.RevisedIn is not null;
            if (entry.Counts && wasOvertaken && !await FollowsAsync(entry, before))
                return entry;
            lastChange = new[] { lastChange, entry.PublishedAt, entry.WithdrawnAt ?? lastChange }.Max();
            before = entry.Counts ? entry : before;
        }

        return null;
    }

    private async Task<bool> FollowsAsync(HistoryEntry entry, HistoryEntry? before)
    {
        var earlier = before is null ? null : await CurrentAsync(before);
        var derived = CarryForward.Onto((await _shelf.MeasuredAsync(entry.Id))!, earlier, entry.QubitCount);
        return await CurrentAsync(entry) is { } stored && Agree(derived, stored);
    }
}
