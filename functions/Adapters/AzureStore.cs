using Azure;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Functions.Adapters;

/// <summary>Rows in Table Storage, and blobs in one container. A document too large for a table's property is kept in a blob that its row names.</summary>
internal sealed class AzureStore(TableServiceClient tables, BlobServiceClient blobs) : IStore
{
    public const string Container = "data";

    private const string Document = nameof(Document);
    private const string DocumentBlob = nameof(DocumentBlob);
    private const int PropertyBytes = 64 * 1024;
    private const int PageRows = 1000;
    private const int TransactionRows = 100;

    /// <summary>A transaction holds 4 MiB on the wire, where documents are base64 and each row has headers and keys.</summary>
    private const int TransactionBytes = 2_500_000;

    private readonly BlobContainerClient _container = blobs.GetBlobContainerClient(Container);
    private Task? _created;

    public async Task<StoredRow?> GetAsync(RowKey key)
    {
        var found = await (await TableAsync(key.Table)).GetEntityIfExistsAsync<TableEntity>(key.Partition, key.Row);
        return found.HasValue ? await RowAsync(found.Value!) : null;
    }

    public async Task<bool> TryPutAsync(RowKey key, byte[] document, string? etag)
    {
        var (table, entity) = (await TableAsync(key.Table), await EntityAsync(key.Partition, key.Row, document));
        try
        {
            await (
                etag is null
                    ? table.AddEntityAsync(entity)
                    : table.UpdateEntityAsync(entity, new ETag(etag), TableUpdateMode.Replace)
            );
            return true;
        }
        catch (RequestFailedException error)
            when (error.ErrorCode is "EntityAlreadyExists" or "UpdateConditionNotSatisfied" or "ResourceNotFound")
        {
            return false;
        }
    }

    public async Task PutManyAsync(Table table, string partition, IReadOnlyList<(string Row, byte[] Document)> rows)
    {
        var client = await TableAsync(table);
        var (transaction, bytes) = (new List<TableTransactionAction>(), 0);
        foreach (var (index, (row, document)) in rows.Index())
        {
            transaction.Add(
                new TableTransactionAction(
                    TableTransactionActionType.UpsertReplace,
                    await EntityAsync(partition, row, document)
                )
            );
            bytes += Math.Min(document.Length, PropertyBytes);
            if (transaction.Count < TransactionRows && bytes < TransactionBytes && index < rows.Count - 1)
                continue;
            await client.SubmitTransactionAsync(transaction);
            (transaction, bytes) = ([], 0);
        }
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
        await foreach (
            var entity in (await TableAsync(table)).QueryAsync<TableEntity>(filter, Math.Min(limit, PageRows))
        )
        {
            rows.Add(await RowAsync(entity));
            if (rows.Count == limit)
                break;
        }

        return rows;
    }

    public async Task DeleteAsync(RowKey key) =>
        await (await TableAsync(key.Table)).DeleteEntityAsync(key.Partition, key.Row);

    public async Task<byte[]?> ReadBlobAsync(string path)
    {
        await CreatedAsync();
        try
        {
            return (await _container.GetBlobClient(path).DownloadContentAsync()).Value.Content.ToArray();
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
        catch (RequestFailedException error)
            when (error.ErrorCode == BlobErrorCode.BlobAlreadyExists || error.ErrorCode == BlobErrorCode.ConditionNotMet
            )
        {
            return false;
        }
    }

    public async Task DeleteBlobAsync(string path)
    {
        await CreatedAsync();
        await _container.DeleteBlobIfExistsAsync(path);
    }

    /// <summary>Creates the tables and the container once in a process, or again if that failed.</summary>
    private Task CreatedAsync() =>
        _created is { IsFaulted: false, IsCanceled: false } started
            ? started
            : _created = Task.WhenAll([
                _container.CreateIfNotExistsAsync(),
                .. Enum.GetNames<Table>().Select(name => (Task)tables.CreateTableIfNotExistsAsync(name)),
            ]);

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
        new(
            entity.RowKey,
            entity.GetString(DocumentBlob) is { } path
                ? await ReadBlobAsync(path) ?? throw new InvalidDataException($"The store has lost {path}.")
                : entity.GetBinary(Document),
            entity.ETag.ToString()
        );
}
