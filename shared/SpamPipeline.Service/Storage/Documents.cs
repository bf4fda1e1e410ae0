using System.IO.Compression;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Storage;

/// <summary>A row's value, with the ETag under which it can be changed.</summary>
internal sealed record Tagged<T>(T Value, string ETag, int? FormatVersion);

/// <summary>Typed, versioned JSON over a store, once that has the current format. Blobs are gzipped.</summary>
internal sealed class Documents(IStore store, IMigration? migration = null)
{
    public const int FormatVersion = 2;

    private readonly IStore _store = migration is null ? store : new MigratedStore(store, migration);

    public static byte[] Encode<T>(T value, int version = FormatVersion) =>
        Json.Write(new Versioned<T>(version, value));

    public static T Decode<T>(ReadOnlySpan<byte> document)
    {
        // The version comes first, so that a newer document is recognized before its content is misread.
        var version = LeadingFormatVersion(document);
        if (version > FormatVersion)
        {
            throw new InvalidDataException(
                $"The data has format version {version}, and this release reads up to {FormatVersion}. "
                    + "Upgrade SpamPipeline."
            );
        }

        return JsonSerializer.Deserialize<Versioned<T>>(document, Json.Options)!.Data;
    }

    public async Task<T?> GetAsync<T>(RowKey key)
        where T : class => await _store.GetAsync(key) is { } row ? Read<T>(row.Document) : null;

    public async Task<Tagged<T>?> GetTaggedAsync<T>(RowKey key) =>
        await _store.GetAsync(key) is { } row
            ? new(Read<T>(row.Document), row.ETag, LeadingFormatVersion(row.Document))
            : null;

    public Task<bool> TryAddAsync<T>(RowKey key, T value) => TryPutAsync(key, value, etag: null);

    /// <returns>False if the row's ETag is another, or if it has one and none is given.</returns>
    public Task<bool> TryPutAsync<T>(RowKey key, T value, string? etag) => _store.TryPutAsync(key, Encode(value), etag);

    public Task PutAsync<T>(RowKey key, T value) => PutManyAsync(key.Table, key.Partition, [(key.Row, value)]);

    public Task PutManyAsync<T>(Table table, string partition, IEnumerable<(string Row, T Value)> rows) =>
        _store.PutManyAsync(table, partition, [.. rows.Select(row => (row.Row, Encode(row.Value)))]);

    /// <summary>
    /// Applies a change to the row as it is now, again if another writer interferes. A change that returns null writes
    /// nothing.
    /// </summary>
    /// <returns>The row as it was left.</returns>
    public async Task<T?> UpdateAsync<T>(RowKey key, Func<T?, T?> change)
        where T : class
    {
        while (true)
        {
            var row = await _store.GetAsync(key);
            var current = row is null ? null : Read<T>(row.Document);
            if (change(current) is not { } changed)
                return current;
            if (await _store.TryPutAsync(key, Encode(changed), row?.ETag))
                return changed;
        }
    }

    public Task DeleteAsync(RowKey key, string? etag = null) => _store.DeleteAsync(key, etag);

    /// <summary>Deletes the rows whose keys start with a prefix.</summary>
    public async Task DeletePartitionAsync(Table table, string partition, string prefix = "")
    {
        const int RowsAtOnce = 1000;
        while (await _store.ListAsync(table, partition, prefix, prefix + Keys.End, RowsAtOnce) is [_, ..] rows)
            await _store.DeleteManyAsync(table, partition, [.. rows.Select(row => row.Row)]);
    }

    /// <summary>
    /// The rows whose keys start with a prefix, from the one that continues it with <paramref name="from"/>.
    /// </summary>
    public async Task<IReadOnlyList<T>> ListAsync<T>(
        Table table,
        string partition,
        string prefix = "",
        string from = "",
        int limit = int.MaxValue
    )
    {
        var rows = await _store.ListAsync(table, partition, prefix + from, prefix + Keys.End, limit);
        return DecodeAll<T>(rows);
    }

    public async Task<Page<T>> PageAsync<T>(Table table, string partition, Paging paging, string prefix = "")
    {
        // One row more than the page holds tells where the next page starts.
        var rows = await _store.ListAsync(
            table,
            partition,
            prefix + paging.Cursor,
            prefix + Keys.End,
            paging.Limit + 1
        );
        var next = rows.Count > paging.Limit ? rows[^1].Row[prefix.Length..] : null;
        return new Page<T>(DecodeAll<T>(rows.Take(paging.Limit)), next);
    }

    public async Task<T?> ReadBlobAsync<T>(string path)
        where T : class
    {
        if (await _store.ReadBlobAsync(path) is not { } packed)
            return null;
        return Read<T>(Unpack(path, packed));
    }

    /// <summary>Reads a blob that an earlier stage has written.</summary>
    public async Task<T> BlobAsync<T>(string path)
        where T : class =>
        await ReadBlobAsync<T>(path) ?? throw new InvalidDataException($"The store has lost {path}.");

    public Task<bool> TryCreateBlobAsync<T>(string path, T value) => _store.TryCreateBlobAsync(path, Pack(value));

    public Task PutBlobAsync<T>(string path, T value) => _store.PutBlobAsync(path, Pack(value));

    public Task DeleteBlobAsync(string path) => _store.DeleteBlobAsync(path);

    public Task<IReadOnlyList<string>> ListBlobsAsync(string prefix) => _store.ListBlobsAsync(prefix);

    /// <summary>Deletes the blobs whose paths start with a prefix.</summary>
    public async Task DeleteBlobsAsync(string prefix)
    {
        const int BlobsAtOnce = 32;
        foreach (var together in (await _store.ListBlobsAsync(prefix)).Chunk(BlobsAtOnce))
            await Task.WhenAll(together.Select(_store.DeleteBlobAsync));
    }

    /// <summary>Creates a blob, and returns whatever its first writer wrote.</summary>
    public async Task<T> CreateBlobAsync<T>(string path, T value)
        where T : class => await TryCreateBlobAsync(path, value) ? value : await BlobAsync<T>(path);

    private static byte[] Pack<T>(T value)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encode(value));
        return packed.ToArray();
    }

    private T Read<T>(ReadOnlySpan<byte> document)
    {
        try
        {
            return Decode<T>(document);
        }
        catch (JsonException error)
        {
            throw StoreException.Damaged(_store.Name, "a record in it is garbled", error);
        }
    }

    private ReadOnlySpan<byte> Unpack(string path, byte[] packed)
    {
        try
        {
            using var content = new MemoryStream();
            using (var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress))
                gzip.CopyTo(content);
            return content.GetBuffer().AsSpan(0, (int)content.Length);
        }
        catch (InvalidDataException error)
        {
            throw StoreException.Damaged(_store.Name, $"{path} is garbled", error);
        }
    }

    private IReadOnlyList<T> DecodeAll<T>(IEnumerable<StoredRow> rows) =>
        [.. rows.Select(row => Read<T>(row.Document))];

    /// <summary>The format version, if that is the document's first property.</summary>
    private static int? LeadingFormatVersion(ReadOnlySpan<byte> document)
    {
        var reader = new Utf8JsonReader(document);
        var opened = reader.Read();
        var atProperty = opened && reader.Read() && reader.TokenType == JsonTokenType.PropertyName;
        if (!atProperty || !reader.ValueTextEquals("formatVersion"))
            return null;
        var atNumber = reader.Read() && reader.TokenType == JsonTokenType.Number;
        return atNumber ? reader.GetInt32() : null;
    }

    private sealed record Versioned<T>(int FormatVersion, T Data);
}
