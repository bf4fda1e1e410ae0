using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>Which entry an id belongs to.</summary>
/// <param name="EntryId">The entry's own id.</param>
/// <param name="MeasuredAt">Its time.</param>
/// <param name="Version">
/// For a revision whose id does not show its version, and whose snapshot is named by that id.
/// </param>
internal sealed record Locator(string EntryId, DateTimeOffset MeasuredAt, long? Version = null);

/// <summary>What was known at an entry as of a version, kept only to shorten later derivations.</summary>
internal sealed record Waypoint(long Version, Calibration Known);

/// <summary>
/// A device's blobs. Each entry has what it measured, and a snapshot of what was known with it for each version whose
/// numbers a reply has given.
/// </summary>
internal sealed class CalibrationShelf(Documents documents, DeviceKey device)
{
    private readonly string _root = $"history/{device}/";

    public static string NameOf(long version) => FormattableString.Invariant($"v{version}");

    public Task AddLocatorAsync(string id, Locator locator) => documents.TryCreateBlobAsync(LocatorPath(id), locator);

    public Task<Locator?> LocatorAsync(string id) => documents.ReadBlobAsync<Locator>(LocatorPath(id));

    public async Task AddMeasuredAsync(Calibration measured)
    {
        await AddLocatorAsync(measured.Id!, new Locator(measured.Id!, measured.MeasuredAt!.Value));
        await documents.TryCreateBlobAsync(Path(measured.Id!, "measured"), measured);
    }

    public Task<Calibration?> MeasuredAsync(string entryId) =>
        documents.ReadBlobAsync<Calibration>(Path(entryId, "measured"));

    /// <returns>The snapshot as it is stored: its first writer wins.</returns>
    public Task<Calibration> AddSnapshotAsync(string entryId, string name, Calibration known) =>
        documents.CreateBlobAsync(Path(entryId, name), known);

    public Task<Calibration?> SnapshotAsync(string entryId, string name) =>
        documents.ReadBlobAsync<Calibration>(Path(entryId, name));

    public Task RemoveSnapshotAsync(string entryId, string name) => documents.DeleteBlobAsync(Path(entryId, name));

    public Task PutWaypointAsync(string entryId, Waypoint waypoint) =>
        documents.PutBlobAsync(Path(entryId, "waypoint"), waypoint);

    public Task<Waypoint?> WaypointAsync(string entryId) =>
        documents.ReadBlobAsync<Waypoint>(Path(entryId, "waypoint"));

    public Task RemoveAsync(string entryId) => documents.DeleteBlobsAsync(Path(entryId, name: ""));

    public Task RemoveAllAsync() => documents.DeleteBlobsAsync(_root);

    private string Path(string entryId, string name) => $"{_root}{entryId}/{name}";

    private string LocatorPath(string id) => Path(id, "id");
}
