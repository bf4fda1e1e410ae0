using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Tests;

/// <summary>A store in memory. <see cref="OnWrite"/> runs before and after each write, and may throw.</summary>
internal sealed class MemoryStore : IStore
{
    private readonly Dictionary<(Table, string), SortedDictionary<string, StoredRow>> _partitions = [];
    private readonly Dictionary<string, byte[]> _blobs = [];

    public Action<string> OnWrite { get; set; } = _ => { };

    /// <summary>Given a blob's path, delays the answer to its read or creation, as a network does.</summary>
    public Func<string, Task> BlobDelay { get; set; } = _ => Task.CompletedTask;

    public int Writes { get; private set; }

    /// <summary>Everything that is stored, as text.</summary>
    public IEnumerable<string> Contents =>
        _partitions
            .Values.SelectMany(rows => rows.Values)
            .Select(row => System.Text.Encoding.UTF8.GetString(row.Document))
            .Concat(
                _blobs.Values.Select(blob =>
                    new StreamReader(
                        new System.IO.Compression.GZipStream(
                            new MemoryStream(blob),
                            System.IO.Compression.CompressionMode.Decompress
                        )
                    ).ReadToEnd()
                )
            );

    public Task<StoredRow?> GetAsync(RowKey key) =>
        Task.FromResult(Rows(key.Table, key.Partition).GetValueOrDefault(key.Row));

    public Task<bool> TryPutAsync(RowKey key, byte[] document, string? etag) => Write($"{key.Table}/{key.Row}", () =>
        {
            var rows = Rows(key.Table, key.Partition);
            if (rows.GetValueOrDefault(key.Row)?.ETag != etag)
                return false;
            rows[key.Row] = new StoredRow(key.Row, document, $"{Writes}");
            return true;
        });

    public async Task PutManyAsync(Table table, string partition, IReadOnlyList<(string Row, byte[] Document)> rows)
    {
        foreach (var (row, document) in rows)
        {
            await TryPutAsync(
                new RowKey(table, partition, row),
                document,
                Rows(table, partition).GetValueOrDefault(row)?.ETag
            );
        }
    }

    public Task<IReadOnlyList<StoredRow>> ListAsync(
        Table table,
        string partition,
        string from,
        string before,
        int limit
    ) =>
        Task.FromResult<IReadOnlyList<StoredRow>>([
            .. Rows(table, partition)
                .Values.Where(row =>
                    string.CompareOrdinal(row.Row, from) >= 0 && string.CompareOrdinal(row.Row, before) < 0
                )
                .Take(limit),
        ]);

    public Task DeleteAsync(RowKey key, string? etag = null) => Write($"{key.Table}/{key.Row}", () =>
        {
            var rows = Rows(key.Table, key.Partition);
            return (etag is null || etag == rows.GetValueOrDefault(key.Row)?.ETag) && rows.Remove(key.Row);
        });

    public async Task DeleteManyAsync(Table table, string partition, IReadOnlyList<string> rows)
    {
        foreach (var row in rows)
            await DeleteAsync(new RowKey(table, partition, row));
    }

    public Task<IReadOnlyList<string>> ListBlobsAsync(string prefix)
    {
        var paths = _blobs.Keys.Where(path => path.StartsWith(prefix, StringComparison.Ordinal));
        return Task.FromResult<IReadOnlyList<string>>([.. paths.Order(StringComparer.Ordinal)]);
    }

    public Task<byte[]?> ReadBlobAsync(string path) => Delayed(path, Task.FromResult(_blobs.GetValueOrDefault(path)));

    public Task<bool> TryCreateBlobAsync(string path, byte[] content) =>
        Delayed(path, Write(path, () => _blobs.TryAdd(path, content)));

    public Task PutBlobAsync(string path, byte[] content) => Write(path, () => (_blobs[path] = content) is not null);

    public Task DeleteBlobAsync(string path) => Write(path, () => _blobs.Remove(path));

    private async Task<T> Delayed<T>(string path, Task<T> answer)
    {
        await BlobDelay(path);
        return await answer;
    }

    private Task<bool> Write(string what, Func<bool> write)
    {
        OnWrite(what);
        Writes++;
        var written = write();
        OnWrite(what);
        return Task.FromResult(written);
    }

    private SortedDictionary<string, StoredRow> Rows(Table table, string partition) =>
        _partitions.TryGetValue((table, partition), out var rows)
            ? rows
            : _partitions[(table, partition)] = new(StringComparer.Ordinal);
}
