using System.IO.Compression;
using Microsoft.Data.Sqlite;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Storage;

/// <summary>Reads the whole store and queue, on a new connection, so that no cached page hides a fault.</summary>
internal static class StoreScan
{
    /// <returns>The first fault, or null if there is none.</returns>
    public static StoreException? FindFault(StoreFile file)
    {
        try
        {
            if (!file.HasHeader())
                return file.Damaged("its header is not a database's");
            using var connection = file.Open();
            var finding = BrokenPage(connection) ?? GarbledText(connection) ?? GarbledBlob(connection);
            return finding is null ? null : file.Damaged(finding);
        }
        catch (SqliteException error)
        {
            return file.Explain(error);
        }
    }

    private static string? BrokenPage(SqliteConnection connection)
    {
        var verdict = FirstText(connection, "PRAGMA integrity_check(1)");
        return verdict == "ok" ? null : verdict?.ReplaceLineEndings(" ");
    }

    /// <summary>SQLite checks how its pages fit together, but not what they hold.</summary>
    private static string? GarbledText(SqliteConnection connection)
    {
        const string Sql = "SELECT tbl FROM rows WHERE NOT json_valid(CAST(document AS TEXT)) LIMIT 1";
        return FirstText(connection, Sql) is { } table ? $"a row of {table} is garbled" : null;
    }

    private static string? GarbledBlob(SqliteConnection connection)
    {
        using var command = connection.CreateCommand();
        command.CommandText = "SELECT path, content FROM blobs";
        using var blobs = command.ExecuteReader();
        while (blobs.Read())
        {
            if (blobs[1] is not byte[] content || !PassesChecksum(content))
                return $"{blobs[0]} is garbled";
        }

        return null;
    }

    private static bool PassesChecksum(byte[] packed)
    {
        try
        {
            using var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
            gzip.CopyTo(Stream.Null);
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private static string? FirstText(SqliteConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar()?.ToString();
    }
}
