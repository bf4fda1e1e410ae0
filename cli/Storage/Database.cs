using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Storage;

/// <summary>The one SQLite file behind the store and the queue. Several processes may have it open.</summary>
internal sealed class Database : IDisposable
{
    public const string FileName = "spam.db";

    /// <summary>Never used twice, so that an old lease cannot change a new message.</summary>
    private const string MessageNumber = "number INTEGER PRIMARY KEY AUTOINCREMENT";

    private const string Schema = $"""
        CREATE TABLE IF NOT EXISTS rows (
            tbl TEXT NOT NULL, part TEXT NOT NULL, row TEXT NOT NULL, document BLOB NOT NULL, etag TEXT NOT NULL,
            PRIMARY KEY (tbl, part, row));
        CREATE TABLE IF NOT EXISTS blobs (path TEXT PRIMARY KEY, content BLOB NOT NULL);
        CREATE TABLE IF NOT EXISTS messages (
            {MessageNumber}, queue TEXT NOT NULL, id TEXT NOT NULL, subject TEXT NOT NULL, body TEXT NOT NULL,
            due INTEGER NOT NULL, deliveries INTEGER NOT NULL DEFAULT 0, dead INTEGER NOT NULL DEFAULT 0, cause TEXT);
        CREATE UNIQUE INDEX IF NOT EXISTS messages_by_id ON messages (queue, id) WHERE dead = 0;
        CREATE INDEX IF NOT EXISTS messages_by_due ON messages (queue, due) WHERE dead = 0;
        """;

    private readonly ConcurrentBag<SqliteConnection> _idle = [];
    private readonly Lock _writer = new();
    private Database? _copy;

    public Database(string folder)
    {
        Require.That(
            folder.Length > 0 && !System.IO.File.Exists(folder),
            $"The store's folder {Require.Quote(folder)} is empty text or a file; name a folder."
        );
        var path = Path.GetFullPath(Path.Combine(folder, FileName));
        CreateFolder(path);
        File = new StoreFile(path);
        if (!File.IsReadOnly)
            _idle.Add(Explained(() => File.Open(mayCreate: true)));
        var version = Query("PRAGMA user_version", row => row.GetInt32(0)).Single();
        if (version > Documents.FormatVersion)
        {
            Dispose();
            throw new InvalidDataException(
                $"The store {path} has format version {version}, and this release reads up to "
                    + $"{Documents.FormatVersion}. Upgrade SpamPipeline; the store was not changed."
            );
        }

        var isNewFile = version == 0;
        if (isNewFile)
        {
            Query("PRAGMA journal_mode = WAL", row => row.GetString(0));
            Execute(Schema);
        }

        // From here on an earlier release refuses the file, so it never sees a migration half done.
        if (version < Documents.FormatVersion && !File.IsReadOnly)
            Execute($"PRAGMA user_version = {Documents.FormatVersion}");
    }

    public StoreFile File { get; }

    /// <summary>
    /// A writable copy in a temporary folder. From now on this one reads the copy, and still writes nothing.
    /// </summary>
    public Database PrivateCopy()
    {
        if (_copy is not null)
            return _copy;
        var copy = new Database(Directory.CreateTempSubdirectory("spam-").FullName);
        Explained(() =>
        {
            using var source = File.Open();
            using var target = copy.File.Open();
            source.BackupDatabase(target);
            return target.State;
        });
        return _copy = copy;
    }

    /// <summary>Runs a statement that only reads. Its parameters are $0, $1 and so on.</summary>
    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) =>
        (_copy ?? this).WithConnection(connection =>
        {
            using var command = Command(connection, sql, values);
            using var reader = command.ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
                rows.Add(read(reader));
            return rows;
        });

    /// <summary>Runs a statement that writes, and returns how many rows it changed.</summary>
    public int Execute(string sql, params object?[] values) => ExecuteEach(sql, [values]);

    /// <summary>
    /// Runs a statement once for each set of values, in one transaction that is on disk when this returns.
    /// </summary>
    public int ExecuteEach(string sql, IEnumerable<object?[]> sets) =>
        WithConnection(connection =>
        {
            if (File.IsReadOnly)
                throw File.ReadOnly();

            // SQLite makes a second writer sleep and retry; within one process, a lock hands over at once.
            lock (_writer)
            {
                using var transaction = connection.BeginTransaction();
                var changed = 0;
                foreach (var values in sets)
                {
                    using var command = Command(connection, sql, values);
                    changed += command.ExecuteNonQuery();
                }

                transaction.Commit();
                return changed;
            }
        });

    public void Dispose()
    {
        while (_idle.TryTake(out var connection))
            connection.Dispose();
        if (Interlocked.Exchange(ref _copy, null) is not { } copy)
            return;
        copy.Dispose();
        Directory.Delete(Path.GetDirectoryName(copy.File.Path)!, recursive: true);
    }

    private static SqliteCommand Command(SqliteConnection connection, string sql, object?[] values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < values.Length; i++)
            command.Parameters.AddWithValue($"${i}", values[i] ?? DBNull.Value);
        return command;
    }

    private static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StoreException(
                $"The store {path} cannot be created: {error.Message} Name a folder that you may write with --data.",
                error
            );
        }
    }

    private T Explained<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SqliteException error)
        {
            throw File.Explain(error);
        }
    }

    private T WithConnection<T>(Func<SqliteConnection, T> work) =>
        Explained(() => File.IsReadOnly ? OnNewConnection(work) : OnKeptConnection(work));

    /// <summary>A read-only connection may take no locks, and so would miss what the store's owner writes.</summary>
    private T OnNewConnection<T>(Func<SqliteConnection, T> work)
    {
        using var connection = File.Open();
        return work(connection);
    }

    private T OnKeptConnection<T>(Func<SqliteConnection, T> work)
    {
        var connection = _idle.TryTake(out var kept) ? kept : File.Open();
        try
        {
            var result = work(connection);
            _idle.Add(connection);
            return result;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }
}
