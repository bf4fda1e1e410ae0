namespace SpamPipeline.Service.Storage;

internal enum Table
{
    Devices,
    Schedules,
    Sweeps,
    SweepIndex,
    ActiveSweeps,
    SweepParts,
    History,
    Ledgers,
    Alerts,

    // Of format 1. They are only read and emptied.
    Calibrations,
    QubitHistory,
}

/// <summary>Where a row lives. Both keys are printable ASCII without / \ # ? or %; see <see cref="Keys"/>.</summary>
internal readonly record struct RowKey(Table Table, string Partition, string Row);

internal sealed record StoredRow(string Row, byte[] Document, string ETag);

/// <summary>
/// Durable rows with optimistic concurrency, and blobs. Each call is atomic unless it says otherwise.
/// </summary>
internal interface IStore
{
    /// <summary>How an error message starts that is about this store.</summary>
    string Name => "The store";

    /// <summary>
    /// Where a migration writes. A read-only store gives a private copy, and reads from that afterwards.
    /// </summary>
    IStore ForMigration() => this;

    Task<StoredRow?> GetAsync(RowKey key);

    /// <summary>Writes a row if its ETag is the one given, or if it is absent and none is given.</summary>
    /// <returns>False if another writer got there first.</returns>
    Task<bool> TryPutAsync(RowKey key, byte[] document, string? etag);

    /// <summary>Inserts or replaces rows of one partition. A crash may leave some of them written.</summary>
    Task PutManyAsync(Table table, string partition, IReadOnlyList<(string Row, byte[] Document)> rows);

    /// <summary>The first rows with <c>from ≤ key &lt; before</c>, in ordinal order.</summary>
    Task<IReadOnlyList<StoredRow>> ListAsync(Table table, string partition, string from, string before, int limit);

    /// <summary>Deletes a row if it exists, and if its ETag is the one given or none is given.</summary>
    Task DeleteAsync(RowKey key, string? etag = null);

    /// <summary>Deletes those of these rows that exist. A crash may leave some of them.</summary>
    Task DeleteManyAsync(Table table, string partition, IReadOnlyList<string> rows);

    /// <summary>The paths of the blobs that start with a prefix, in ordinal order.</summary>
    Task<IReadOnlyList<string>> ListBlobsAsync(string prefix);

    Task<byte[]?> ReadBlobAsync(string path);

    /// <returns>False if the blob exists; it is then left as it is.</returns>
    Task<bool> TryCreateBlobAsync(string path, byte[] content);

    /// <summary>Creates or replaces a blob.</summary>
    Task PutBlobAsync(string path, byte[] content);

    /// <summary>Deletes a blob if it exists.</summary>
    Task DeleteBlobAsync(string path);
}
