using Microsoft.Data.Sqlite;
using SpamPipeline.Service.Storage;
using static SQLitePCL.raw;

namespace SpamPipeline.Cli.Storage;

/// <summary>
/// Opens the store's file, and puts its faults into words. Only SQLite may open it: on POSIX, closing any other handle
/// would drop SQLite's locks.
/// </summary>
internal sealed class StoreFile
{
    private const int BusySeconds = 30;
    private const int PrimaryCodeMask = 0xFF;

    /// <summary>Reads the file alone, without its log and without locks.</summary>
    private const string FileAlone = "immutable=1";

    public StoreFile(string path)
    {
        Path = path;
        IsReadOnly = File.Exists(path) && RefusesWrites();
    }

    public string Path { get; }

    /// <summary>SQLite's write-ahead log, which holds the newest writes.</summary>
    public string LogPath => $"{Path}-wal";

    public string Name => $"The store {Path}";

    /// <summary>Whether the file, its log or its folder could not be written when the store was opened.</summary>
    public bool IsReadOnly { get; }

    private string LogIndexPath => $"{Path}-shm";

    public SqliteConnection Open(bool mayCreate = false)
    {
        if (IsReadOnly)
            return OpenToRead();
        var mode = mayCreate ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite;
        return Connect(Path, mode, "PRAGMA synchronous = FULL");
    }

    /// <summary>Whether the file itself starts as a database does. Its log may hide that it does not.</summary>
    public bool HasHeader()
    {
        using var connection = Connect(UriWith(FileAlone), SqliteOpenMode.ReadOnly);
        return Attempt(connection, "PRAGMA schema_version") != SQLITE_NOTADB;
    }

    public StoreException Damaged(string finding) => StoreException.Damaged(Name, finding);

    public StoreException ReadOnly(Exception? cause = null) =>
        new(
            $"{Name} is read-only, so nothing was changed. "
                + "Make its folder and the files in it writable and start again, or name another folder with --data.",
            cause
        );

    public StoreException Explain(SqliteException error) =>
        error.SqliteErrorCode switch
        {
            SQLITE_FULL or SQLITE_IOERR => new DiskFullException(error, Name),
            SQLITE_READONLY => ReadOnly(error),
            SQLITE_CORRUPT or SQLITE_NOTADB => StoreException.Damaged(Name, error.Message, error),
            SQLITE_BUSY or SQLITE_LOCKED => new StoreException(
                $"{Name} was locked by another program for {BusySeconds} seconds. Close that program and try again.",
                error
            ),
            SQLITE_CANTOPEN or SQLITE_PERM => new StoreException(
                $"{Name} cannot be opened. "
                    + "Check that it is there and that you may use it and its folder, or name another with --data.",
                error
            ),
            _ => new StoreException(
                $"{Name} failed: {error.Message} If it is another program's file, name another folder with --data; "
                    + "otherwise restore it from a backup.",
                error
            ),
        };

    private static int Attempt(SqliteConnection connection, string sql) =>
        sqlite3_exec(connection.Handle, sql) & PrimaryCodeMask;

    private static SqliteConnection Connect(string source, SqliteOpenMode mode, string? setting = null)
    {
        var address = new SqliteConnectionStringBuilder
        {
            DataSource = source,
            Mode = mode,
            Pooling = false,
        };
        var connection = new SqliteConnection(address.ToString());
        try
        {
            connection.Open();
            using var command = connection.CreateCommand();
            command.CommandText = $"PRAGMA busy_timeout = {BusySeconds * 1000}; {setting}";
            command.ExecuteNonQuery();
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>Leaves no file behind, and misses nothing that is only in the log.</summary>
    private SqliteConnection OpenToRead()
    {
        if (!File.Exists(LogPath))
            return Connect(UriWith(FileAlone), SqliteOpenMode.ReadOnly);
        if (File.Exists(LogIndexPath))
            return Connect(Path, SqliteOpenMode.ReadOnly);

        // In exclusive mode SQLite indexes the log in memory. A read-only file cannot take that lock, so none is used.
        var withoutLocks = OperatingSystem.IsWindows() ? "vfs=win32-none" : "vfs=unix-none";
        return Connect(UriWith(withoutLocks), SqliteOpenMode.ReadOnly, "PRAGMA locking_mode = EXCLUSIVE");
    }

    private bool RefusesWrites()
    {
        try
        {
            using var connection = Connect(Path, SqliteOpenMode.ReadWrite);
            if (sqlite3_db_readonly(connection.Handle, "main") == 1)
                return true;

            // Another writer's lock says nothing of this, so it is not waited for.
            var outcome = Attempt(connection, "PRAGMA busy_timeout = 0; BEGIN IMMEDIATE; ROLLBACK");
            return outcome is SQLITE_READONLY or SQLITE_CANTOPEN;
        }
        catch (SqliteException error)
        {
            throw Explain(error);
        }
    }

    private string UriWith(string option) => $"file:{Uri.EscapeDataString(Path)}?{option}";
}
