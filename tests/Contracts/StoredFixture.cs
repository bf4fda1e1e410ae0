using System.Data;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Testing;

/// <summary>A store that an earlier release wrote, and what its API gave from it.</summary>
internal sealed class StoredFixture(string name)
{
    public string Folder { get; } = Path.Combine(Repository.Root, "tests", "Fixtures", name);

    /// <summary>A later release may add fields, but may not drop or change one.</summary>
    public static void AssertHolds(JsonNode? stored, JsonNode? found)
    {
        if (stored is JsonObject fields && found is JsonObject)
        {
            // A withdrawn calibration has no current revision. The id of its last one still opens.
            foreach (var field in fields.Where(field => field.Key != "revisedAs" || fields["withdrawnAt"] is null))
                AssertHolds(field.Value, found[field.Key]);
        }
        else if (stored is JsonArray items && found is JsonArray others && items.Count == others.Count)
        {
            foreach (var (item, other) in items.Zip(others))
                AssertHolds(item, other);
        }
        else if (!JsonNode.DeepEquals(stored, found))
        {
            Assert.Fail($"{stored?.GetPath()} was {stored?.ToJsonString()}, and is {found?.ToJsonString()}.");
        }
    }

    public JsonObject Read(string file) => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, file)))!.AsObject();

    /// <summary>When a schedule is due depends on the clock.</summary>
    public async Task AssertGivesAllAsync(ApiClient api)
    {
        foreach (
            var (path, reply) in Read("replies.json")
                .Where(each => !each.Key.EndsWith("schedules", StringComparison.Ordinal))
        )
        {
            AssertHolds(reply, await api.GetAsync(path));
        }
    }

    /// <summary>
    /// Every store holds the same rows and blobs, so this is the store that the release would have left there.
    /// </summary>
    public async Task CopyToAsync(IStore store)
    {
        var file = new Uri(Path.Combine(Folder, "spam.db"));
        await using var connection = new SqliteConnection($"Data Source={file.AbsoluteUri}?immutable=1;Mode=ReadOnly");
        await connection.OpenAsync();

        await using var ofRows = new SqliteCommand("SELECT tbl, part, row, document FROM rows", connection);
        await using var rows = await ofRows.ExecuteReaderAsync();
        var byPartition = rows.Cast<IDataRecord>()
            .ToLookup(
                row => (Table: row.GetString(0), Key: row.GetString(1)),
                row => (row.GetString(2), (byte[])row[3])
            );
        foreach (var partition in byPartition)
            await store.PutManyAsync(Enum.Parse<Table>(partition.Key.Table), partition.Key.Key, [.. partition]);

        await using var ofBlobs = new SqliteCommand("SELECT path, content FROM blobs", connection);
        await using var blobs = await ofBlobs.ExecuteReaderAsync();
        await StoreCalls.ForEachAsync(blobs.Cast<IDataRecord>(), blob =>
            store.TryCreateBlobAsync(blob.GetString(0), (byte[])blob[1])
        );
    }
}
