using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>
/// Brings a late measurement to the calibrations after it that only carry its qubits forward, or takes a withdrawn one
/// out of them. They stay as they are: each gets a revision with an id of its own, to which its entry then points.
/// </summary>
internal sealed class Revisions(CalibrationShelf shelf)
{
    /// <summary>
    /// Revises from an entry on, and then checks its own work until nothing is left to change. So publishers that race
    /// end with each other's measurements. Running it again finishes what an interrupted run began.
    /// </summary>
    public async Task FromAsync(RegisteredDevice device, CalibrationEntry first)
    {
        var checkedThrough = first;
        while (await FindAsync(device, first, checkedThrough) is [.., var newest] revisions)
        {
            // Newest first, so that an interrupted run leaves its work undone where the next one starts to look.
            foreach (var revised in Enumerable.Reverse(revisions))
                await PointAtAsync(device.Name, revised, withdrawn: first.IsWithdrawn ? first.Id : null);
            if (newest.IsAfter(checkedThrough))
                checkedThrough = newest;
        }
    }

    /// <summary>
    /// Finishes the revisions of an entry whose publisher may have been interrupted. The first release began none.
    /// </summary>
    public async Task FinishAsync(RegisteredDevice device, CalibrationEntry entry)
    {
        var published = await shelf.PublishedAsync(device.Name, entry.Id);
        if (published.Measured is not null)
            await FromAsync(device, entry);
    }

    private static string Digest(Calibration calibration) => Keys.Digest(Json.Write(calibration with { Id = null }));

    private Task PointAtAsync(string device, CalibrationEntry revised, string? withdrawn) =>
        shelf.UpdateAsync(device, revised, entry =>
            entry with
            {
                RevisedAs = revised.RevisedAs,
                RevisedWithout = withdrawn ?? entry.RevisedWithout,
            }
        );

    /// <summary>Stores the revisions that are due, and returns their entries from the oldest.</summary>
    private async Task<List<CalibrationEntry>> FindAsync(
        RegisteredDevice device,
        CalibrationEntry first,
        CalibrationEntry checkedThrough
    )
    {
        var (before, entries) = await EntriesFromAsync(device.Name, first);
        var known = before is null ? null : await shelf.GetAsync(device.Name, before.CurrentId);
        var revisions = new List<CalibrationEntry>();
        foreach (var entry in entries)
        {
            var current = await shelf.GetAsync(device.Name, entry.CurrentId);
            known = CarryForward.Onto(await MeasuredAsync(device.Name, entry), known, device.QubitCount);
            if (Digest(known) != Digest(current))
                revisions.Add(await StoreAsync(device.Name, entry, known));
            else if (entry.IsAfter(checkedThrough))
                break; // What leaves one calibration as it is leaves all later ones so.
        }

        return revisions;
    }

    /// <summary>An entry and all later ones from the oldest, and the one before them. None is withdrawn.</summary>
    private async Task<(CalibrationEntry? Before, Stack<CalibrationEntry> Entries)> EntriesFromAsync(
        string device,
        CalibrationEntry first
    )
    {
        var entries = new Stack<CalibrationEntry>();
        await foreach (var entry in shelf.BackwardAsync(device))
        {
            if (entry.IsWithdrawn)
                continue;
            if (first.IsAfter(entry))
                return (entry, entries);
            entries.Push(entry);
        }

        return (null, entries);
    }

    private async Task<CalibrationEntry> StoreAsync(string device, CalibrationEntry entry, Calibration revision)
    {
        var id = Keys.Id(entry.MeasuredAt, $"{device}/{entry.Id}/revised/{Digest(revision)}");
        await shelf.CreateAsync(device, new Published(entry, revision with { Id = id }));
        return entry with { RevisedAs = id };
    }

    /// <summary>What an entry's calibration measured itself.</summary>
    public async Task<Calibration> MeasuredAsync(string device, CalibrationEntry entry)
    {
        var published = await shelf.PublishedAsync(device, entry.Id);
        if (published.Measured is { } measured)
            return measured;
        var older = shelf.BackwardAsync(device, entry.Place);
        var source = await older.FirstOrDefaultAsync(other => other.PublishedAt < entry.PublishedAt);
        var completedFrom = source is null ? null : await shelf.GetAsync(device, source.Id);
        return MeasuredPart.Of(published.Calibration, completedFrom);
    }
}
