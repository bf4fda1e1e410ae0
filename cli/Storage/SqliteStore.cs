using Microsoft.Data.Sqlite;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Storage;

internal sealed class SqliteStore(Database database) : IStore
{
    public string Name => database.File.Name;

    public IStore ForMigration() => database.File.IsReadOnly ? new SqliteStore(database.PrivateCopy()) : this;

    public Task<StoredRow?> GetAsync(RowKey key)
    {
        const string Sql = "SELECT row, document, etag FROM rows WHERE tbl = $0 AND part = $1 AND row = $2";
        var rows = database.Query(Sql, Row, $"{key.Table}", key.Partition, key.Row);
        return Task.FromResult(rows.SingleOrDefault());
    }

    public Task<bool> TryPutAsync(RowKey key, byte[] document, string? etag)
    {
        const string Create = "INSERT INTO rows VALUES ($0, $1, $2, $3, $4) ON CONFLICT DO NOTHING";
        const string Replace =
            "UPDATE rows SET document = $3, etag = $4 WHERE tbl = $0 AND part = $1 AND row = $2 AND etag = $5";
        var sql = etag is null ? Create : Replace;
        var changed = database.Execute(sql, $"{key.Table}", key.Partition, key.Row, document, NewETag(), etag);
        return Task.FromResult(changed == 1);
    }

    public Task PutManyAsync(Table table, string partition, IReadOnlyList<(string Row, byte[] Document)> rows)
    {
        var values = rows.Select(row => new object[] { $"{table}", partition, row.Row, row.Document, NewETag() });
        database.ExecuteEach("INSERT OR REPLACE INTO rows VALUES ($0, $1, $2, $3, $4)", values);
        return Task.CompletedTask;
    }

    public Task<IReadOnlyList<StoredRow>> ListAsync(
        Table table,
        string partition,
        string from,
        string before,
        int limit
    )
    {
        const string Sql =
            "SELECT row, document, etag FROM rows "
            + "WHERE tbl = $0 AND part = $1 AND row >= $2 AND row < $3 ORDER BY row LIMIT $4";
        IReadOnlyList<StoredRow> rows = database.Query(Sql, Row, $"{table}", partition, from, before, limit);
        return Task.FromResult(rows);
    }

    public Task DeleteAsync(RowKey key, string? etag = null)
    {
        const string Sql = "DELETE FROM rows WHERE tbl = $0 AND part = $1 AND row = $2 AND etag = coalesce($3, etag)";
        database.Execute(Sql, $"{key.Table}", key.Partition, key.Row, etag);
        return Task.CompletedTask;
    }

    public Task DeleteManyAsync(Table table, string partition, IReadOnlyList<string> rows)
    {
        var keys = rows.Select(row => new object[] { $"{table}", partition, row });
        database.ExecuteEach("DELETE FROM rows WHERE tbl = $0 AND part = $1 AND row = $2", keys);
        return Task.CompletedTask;
    }

    public Task<IReadOnlyList<string>> ListBlobsAsync(string prefix)
    {
        const string Sql = "SELECT path FROM blobs WHERE path >= $0 AND path < $1 ORDER BY path";
        IReadOnlyList<string> paths = database.Query(Sql, row => row.GetString(0), prefix, prefix + Keys.End);
        return Task.FromResult(paths);
    }

    public Task<byte[]?> ReadBlobAsync(string path)
    {
        var blobs = database.Query("SELECT content FROM blobs WHERE path = $0", row => (byte[])row["content"], path);
        return Task.FromResult(blobs.SingleOrDefault());
    }

    public Task<bool> TryCreateBlobAsync(string path, byte[] content)
    {
        var created = database.Execute("INSERT INTO blobs VALUES ($0, $1) ON CONFLICT DO NOTHING", path, content);
        return Task.FromResult(created == 1);
    }

    public Task PutBlobAsync(string path, byte[] content)
    {
        database.Execute("INSERT OR REPLACE INTO blobs VALUES ($0, $1)", path, content);
        return Task.CompletedTask;
    }

    public Task DeleteBlobAsync(string path)
    {
        database.Execute("DELETE FROM blobs WHERE path = $0", path);
        return Task.CompletedTask;
    }

    private static StoredRow Row(SqliteDataReader row) => new(row.GetString(0), (byte[])row[1], row.GetString(2));

    private static string NewETag() => Guid.NewGuid().ToString("N");
}
