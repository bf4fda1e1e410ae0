using Microsoft.Data.Sqlite;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Storage;

internal sealed class SqliteStore(Database database) : IStore
{
    public Task<StoredRow?> GetAsync(RowKey key) =>
        Task.FromResult(
            database
                .Query(
                    "SELECT row, document, etag FROM rows WHERE tbl = $0 AND part = $1 AND row = $2",
                    Row,
                    $"{key.Table}",
                    key.Partition,
                    key.Row
                )
                .SingleOrDefault()
        );

    public Task<bool> TryPutAsync(RowKey key, byte[] document, string? etag) =>
        Task.FromResult(
            1
                == database.Execute(
                    etag is null
                        ? "INSERT INTO rows VALUES ($0, $1, $2, $3, $4) ON CONFLICT DO NOTHING"
                        : "UPDATE rows SET document = $3, etag = $4 WHERE tbl = $0 AND part = $1 AND row = $2 AND etag = $5",
                    $"{key.Table}",
                    key.Partition,
                    key.Row,
                    document,
                    NewETag(),
                    etag
                )
        );

    public Task PutManyAsync(Table table, string partition, IReadOnlyList<(string Row, byte[] Document)> rows) =>
        Task.FromResult(
            database.ExecuteEach(
                "INSERT OR REPLACE INTO rows VALUES ($0, $1, $2, $3, $4)",
                rows.Select(row => new object[] { $"{table}", partition, row.Row, row.Document, NewETag() })
            )
        );

    public Task<IReadOnlyList<StoredRow>> ListAsync(
        Table table,
        string partition,
        string from,
        string before,
        int limit
    ) =>
        Task.FromResult<IReadOnlyList<StoredRow>>(
            database.Query(
                "SELECT row, document, etag FROM rows WHERE tbl = $0 AND part = $1 AND row >= $2 AND row < $3 ORDER BY row LIMIT $4",
                Row,
                $"{table}",
                partition,
                from,
                before,
                limit
            )
        );

    public Task DeleteAsync(RowKey key) =>
        Task.FromResult(
            database.Execute(
                "DELETE FROM rows WHERE tbl = $0 AND part = $1 AND row = $2",
                $"{key.Table}",
                key.Partition,
                key.Row
            )
        );

    public Task<byte[]?> ReadBlobAsync(string path) =>
        Task.FromResult(
            database.Query("SELECT content FROM blobs WHERE path = $0", row => (byte[])row[0], path).SingleOrDefault()
        );

    public Task<bool> TryCreateBlobAsync(string path, byte[] content) =>
        Task.FromResult(
            1 == database.Execute("INSERT INTO blobs VALUES ($0, $1) ON CONFLICT DO NOTHING", path, content)
        );

    public Task DeleteBlobAsync(string path) =>
        Task.FromResult(database.Execute("DELETE FROM blobs WHERE path = $0", path));

    private static StoredRow Row(SqliteDataReader row) => new(row.GetString(0), (byte[])row[1], row.GetString(2));

    private static string NewETag() => Guid.NewGuid().ToString("N");
}
