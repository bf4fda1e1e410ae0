namespace SpamPipeline.Service.Storage;

/// <summary>Holds every call to a store back until its migration is done.</summary>
internal sealed class MigratedStore(IStore store, IMigration migration) : IStore
{
    public string Name => store.Name;

    public async Task<StoredRow?> GetAsync(RowKey key) => await (await ReadyAsync()).GetAsync(key);

    public async Task<bool> TryPutAsync(RowKey key, byte[] document, string? etag) =>
        await (await ReadyAsync()).TryPutAsync(key, document, etag);

    public async Task PutManyAsync(Table table, string partition, IReadOnlyList<(string Row, byte[] Document)> rows) =>
        await (await ReadyAsync()).PutManyAsync(table, partition, rows);

    public async Task<IReadOnlyList<StoredRow>> ListAsync(
        Table table,
        string partition,
        string from,
        string before,
        int limit
    ) => await (await ReadyAsync()).ListAsync(table, partition, from, before, limit);

    public async Task DeleteAsync(RowKey key, string? etag = null) => await (await ReadyAsync()).DeleteAsync(key, etag);

    public async Task DeleteManyAsync(Table table, string partition, IReadOnlyList<string> rows) =>
        await (await ReadyAsync()).DeleteManyAsync(table, partition, rows);

    public async Task<IReadOnlyList<string>> ListBlobsAsync(string prefix) =>
        await (await ReadyAsync()).ListBlobsAsync(prefix);

    public async Task<byte[]?> ReadBlobAsync(string path) => await (await ReadyAsync()).ReadBlobAsync(path);

    public async Task<bool> TryCreateBlobAsync(string path, byte[] content) =>
        await (await ReadyAsync()).TryCreateBlobAsync(path, content);

    public async Task PutBlobAsync(string path, byte[] content) =>
        await (await ReadyAsync()).PutBlobAsync(path, content);

    public async Task DeleteBlobAsync(string path) => await (await ReadyAsync()).DeleteBlobAsync(path);

    private async ValueTask<IStore> ReadyAsync()
    {
        await migration.DoneAsync();
        return store;
    }
}
