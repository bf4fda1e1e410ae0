using Azure;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Functions.Adapters;

/// <summary>
/// Rows in Table Storage, and blobs in one container. A document too large for a table's property is kept in a blob
/// that its row names.
/// </summary>
internal sealed class AzureStore(TableServiceClient tables, BlobServiceClient blobs) : IStore
{
    public const string Container = "data";

    private const string Document = nameof(Document);
    private const string DocumentBlob = nameof(DocumentBlob);
    private const int PropertyBytes = 64 * 1024;
    private const int PageRows = 1000;
    private const int TransactionRows = 100;
    private const int DeletionsAtOnce = 32;

    /// <summary>
    /// A transaction holds 4 MiB on the wire, where documents are base64 and each row has headers and keys.
    /// </summary>
    private const int TransactionBytes = 2_500_000;

    private readonly BlobContainerClient _container = blobs.GetBlobContainerClient(Container);
    private Task? _created;

    public async Task<StoredRow?> GetAsync(RowKey key)
    {
        var table = await TableAsync(key.Table);
        var found = await table.GetEntityIfExistsAsync<TableEntity>(key.Partition, key.Row);
        return found.HasValue ? await RowAsync(found.Value!) : null;
    }

    public async Task<bool> TryPutAsync(RowKey key, byte[] document, string? etag)
    {
        var table = await TableAsync(key.Table);
        var entity = await EntityAsync(key.Partition, key.Row, document);
        try
        {
            if (etag is null)
                await table.AddEntityAsync(entity);
            else
                await table.UpdateEntityAsync(entity, new ETag(etag), TableUpdateMode.Replace);
            return true;
        }
        catch (RequestFailedException error) when (AnotherWriterWasFirst(error))
        {
            return false;
        }
    }

    public async Task PutManyAsync(Table table, string partition, IReadOnlyList<(string Row, byte[] Document)> rows)
    {
        var client = await TableAsync(table);
        var transaction = new List<TableTransactionAction>();
        var bytes = 0;
        foreach (var (row, document) in rows)
        {
            var entity = await EntityAsync(partition, row, document);
            transaction.Add(new TableTransactionAction(TableTransactionActionType.UpsertReplace, entity));
            bytes += Math.Min(document.Length, PropertyBytes);
            var full = transaction.Count >= TransactionRows || bytes >= TransactionBytes;
            if (full)
            {
                await client.SubmitTransactionAsync(transaction);
                transaction = [];
                bytes = 0;
            }
        }

        if (transaction.Count > 0)
            await client.SubmitTransactionAsync(transaction);
    }

    public async Task<IReadOnlyList<StoredRow>> ListAsync(
        Table table,
        string partition,
        string from,
        string before,
        int limit
    )
    {
        var filter = TableClient.CreateQueryFilter(
            $"PartitionKey eq {partition} and RowKey ge {from} and RowKey lt {before}"
        );
        var rows = new List<StoredRow>();
        var client = await TableAsync(table);
        await foreach (var entity in client.QueryAsync<TableEntity>(filter, Math.Min(limit, PageRows)))
        {
            rows.Add(await RowAsync(entity));
            if (rows.Count == limit)
                break;
        }

        return rows;
    }

    public async Task DeleteAsync(RowKey key, string? etag = null)
    {
        var table = await TableAsync(key.Table);
        try
        {
            await table.DeleteEntityAsync(key.Partition, key.Row, etag is null ? ETag.All : new ETag(etag));
        }
        catch (RequestFailedException error) when (AnotherWriterWasFirst(error))
        {
            // The row is no longer the one that was meant.
        }
    }

    /// <summary>A transaction would fail whole on a row that is already gone, so each is deleted by itself.</summary>
    public async Task DeleteManyAsync(Table table, string partition, IReadOnlyList<string> rows)
    {
        foreach (var together in rows.Chunk(DeletionsAtOnce))
            await Task.WhenAll(together.Select(row => DeleteAsync(new RowKey(table, partition, row))));
    }

    public async Task<IReadOnlyList<string>> ListBlobsAsync(string prefix)
    {
        await CreatedAsync();
        var paths = new List<string>();
        await foreach (var blob in _container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, default))
            paths.Add(blob.Name);
        return paths;
    }

    public async Task<byte[]?> ReadBlobAsync(string path)
    {
        await CreatedAsync();
        try
        {
            var download = await _container.GetBlobClient(path).DownloadContentAsync();
            return download.Value.Content.ToArray();
        }
        catch (RequestFailedException error) when (error.ErrorCode == BlobErrorCode.BlobNotFound)
        {
            return null;
        }
    }

    public async Task<bool> TryCreateBlobAsync(string path, byte[] content)
    {
        await CreatedAsync();
        try
        {
            await _container.GetBlobClient(path).UploadAsync(new BinaryData(content), overwrite: false);
            return true;
        }
        catch (RequestFailedException error) when (BlobExists(error))
        {
            return false;
        }
    }

    public async Task PutBlobAsync(string path, byte[] content)
    {
        await CreatedAsync();
        await _container.GetBlobClient(path).UploadAsync(new BinaryData(content), overwrite: true);
    }

    public async Task DeleteBlobAsync(string path)
    {
        await CreatedAsync();
        await _container.DeleteBlobIfExistsAsync(path);
    }

    private static bool AnotherWriterWasFirst(RequestFailedException error) =>
        error.ErrorCode is "EntityAlreadyExists" or "UpdateConditionNotSatisfied" or "ResourceNotFound";

    private static bool BlobExists(RequestFailedException error) =>
        error.ErrorCode == BlobErrorCode.BlobAlreadyExists || error.ErrorCode == BlobErrorCode.ConditionNotMet;

    /// <summary>Creates the tables and the container once in a process, or again if that failed.</summary>
    private Task CreatedAsync()
    {
        if (_created is { IsFaulted: false, IsCanceled: false } started)
            return started;
        var creations = new List<Task> { _container.CreateIfNotExistsAsync() };
        foreach (var name in Enum.GetNames<Table>())
            creations.Add(tables.CreateTableIfNotExistsAsync(name));
        _created = Task.WhenAll(creations);
        return _created;
    }

    private async Task<TableClient> TableAsync(Table table)
    {
        await CreatedAsync();
        return tables.GetTableClient(table.ToString());
    }

    private async Task<TableEntity> EntityAsync(string partition, string row, byte[] document)
    {
        if (document.Length <= PropertyBytes)
            return new TableEntity(partition, row) { [Document] = document };
        var path = $"rows/{Keys.Digest(document)}";
        await TryCreateBlobAsync(path, document);
        return new TableEntity(partition, row) { [DocumentBlob] = path };
    }

    private async Task<StoredRow> RowAsync(TableEntity entity) =>
        new(entity.RowKey, await DocumentAsync(entity), entity.ETag.ToString());

    private async Task<byte[]> DocumentAsync(TableEntity entity)
    {
        if (entity.GetString(DocumentBlob) is not { } path)
            return entity.GetBinary(Document);
        return await ReadBlobAsync(path) ?? throw new InvalidDataException($"The store has lost {path}.");
    }
}
