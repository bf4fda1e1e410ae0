using SpamPipeline.Service.Storage;

namespace SpamPipeline.Testing;

/// <summary>One host's way to a store. The host can die at any write, or be overtaken by another at any call.</summary>
internal sealed class TroubledStore(IStore store) : IStore
{
    private int _calls;
    private int _writes;
    private int _writesToLive = int.MaxValue;
    private (int Call, Func<Task> Work)? _overtaking;

    public int Writes => _writes;

    public bool HasDied { get; private set; }

    public bool WasOvertaken { get; private set; }

    /// <summary>Starts the counts again. A host that has died does nothing more until then.</summary>
    public void Reset(int writesToLive = int.MaxValue, (int Call, Func<Task> Work)? overtaking = null)
    {
        (_calls, _writes, HasDied, WasOvertaken) = (0, 0, false, false);
        (_writesToLive, _overtaking) = (writesToLive, overtaking);
    }

    public async Task<StoredRow?> GetAsync(RowKey key) => await (await ToReadAsync()).GetAsync(key);

    public async Task<bool> TryPutAsync(RowKey key, byte[] document, string? etag) =>
        await (await ToWriteAsync()).TryPutAsync(key, document, etag);

    public async Task PutManyAsync(Table table, string partition, IReadOnlyList<(string Row, byte[] Document)> rows) =>
        await (await ToWriteAsync()).PutManyAsync(table, partition, rows);

    public async Task<IReadOnlyList<StoredRow>> ListAsync(
        Table table,
        string partition,
        string from,
        string before,
        int limit
    ) => await (await ToReadAsync()).ListAsync(table, partition, from, before, limit);

    public async Task DeleteAsync(RowKey key, string? etag = null) =>
        await (await ToWriteAsync()).DeleteAsync(key, etag);

    public async Task DeleteManyAsync(Table table, string partition, IReadOnlyList<string> rows) =>
        await (await ToWriteAsync()).DeleteManyAsync(table, partition, rows);

    public async Task<IReadOnlyList<string>> ListBlobsAsync(string prefix) =>
        await (await ToReadAsync()).ListBlobsAsync(prefix);

    public async Task<byte[]?> ReadBlobAsync(string path) => await (await ToReadAsync()).ReadBlobAsync(path);

    public async Task<bool> TryCreateBlobAsync(string path, byte[] content) =>
        await (await ToWriteAsync()).TryCreateBlobAsync(path, content);

    public async Task PutBlobAsync(string path, byte[] content) =>
        await (await ToWriteAsync()).PutBlobAsync(path, content);

    public async Task DeleteBlobAsync(string path) => await (await ToWriteAsync()).DeleteBlobAsync(path);

    private async Task<IStore> ToReadAsync()
    {
        if (HasDied)
            throw new IOException("The process died.");
        if (Interlocked.Increment(ref _calls) - 1 == _overtaking?.Call)
        {
            WasOvertaken = true;
            await _overtaking.Value.Work();
        }

        return store;
    }

    private Task<IStore> ToWriteAsync()
    {
        if (Interlocked.Increment(ref _writes) > _writesToLive)
            HasDied = true;
        return ToReadAsync();
    }
}
