using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Tests;

/// <summary>What the migration makes of stores that a crash or a race left, on the fixture with revisions.</summary>
public sealed class MigrationTests
{
    private const string Own = "devices/own/calibrations";

    private readonly StoredFixture _fixture = new("format-1-revised");
    private readonly MemoryStore _store = new();

    [Fact]
    [Slow("migrates a store for each possible crash")]
    public async Task A_crash_at_each_write_in_turn_leaves_what_an_undisturbed_migration_does()
    {
        var expected = await MigratedAsync(writesToLive: int.MaxValue);
        Assert.InRange(expected.Writes, 60, 200);
        for (var writes = 0; writes < expected.Writes; writes++)
            Assert.Equal(expected.Contents, (await MigratedAsync(writes)).Contents);
    }

    [Fact]
    [Slow("migrates a store many times")]
    public async Task A_host_that_is_overtaken_in_its_migration_undoes_nothing_that_the_other_did_since()
    {
        for (var call = 1; ; call += 7)
        {
            var store = new MemoryStore();
            await _fixture.CopyToAsync(store);
            using var slow = new TestHost(store);
            using var fast = slow.Beside(store);
            var wrong = _fixture.Read("replies.json")[Own]!.Text("calibrations.0.id");
            slow.Store.Reset(overtaking: (call, () => fast.Api.PostAsync($"{Own}/{wrong}/withdraw")));

            await slow.Api.GetAsync("devices");
            if (!slow.Store.WasOvertaken)
                break;

            var latest = await slow.Api.GetAsync($"{Own}/latest");
            Assert.Equal(0.022, latest.Number("qubits.0.spam0.value"));
            Assert.Empty((await slow.Api.GetAsync("devices/own/alerts?status=open")).Items("alerts"));
        }
    }

    [Fact]
    public async Task Its_sweeps_go_on_with_the_groups_of_each_protocol()
    {
        using var host = await OpenAsync();
        var replies = _fixture.Read("replies.json");
        var sweep = replies["devices/lab/calibrations"]!.Items("calibrations")[^1].Text("id");

        await host.Api.PostAsync($"sweeps/{sweep}/refit", new { estimator = "extrapolated" });
        await host.DrainAsync();

        var refit = await host.Api.GetAsync($"devices/lab/calibrations/{sweep}-r2");
        foreach (var path in new[] { "qubits.0.spam0", "qubits.1.pingpong", "qubits.2.parallel", "clusters" })
            StoredFixture.AssertHolds(replies[$"devices/lab/calibrations/{sweep}"]!.At(path)!, refit.At(path));
    }

    [Fact]
    public async Task Late_changes_reach_its_latest_and_its_old_ids_keep_their_numbers()
    {
        using var host = await OpenAsync();
        var replies = _fixture.Read("replies.json");

        await host.Api.PostAsync($"{Own}/{replies[Own]!.Text("calibrations.4.id")}/withdraw");

        Assert.Equal(0.02, (await host.Api.GetAsync($"{Own}/latest")).Number("qubits.2.spam0.value"));
        StoredFixture.AssertHolds(replies["devices/own/alerts"], await host.Api.GetAsync("devices/own/alerts"));
        foreach (var (path, reply) in replies.Where(each => each.Key.StartsWith($"{Own}/2", StringComparison.Ordinal)))
            StoredFixture.AssertHolds(reply, await host.Api.GetAsync(path));
    }

    [Fact]
    public async Task A_late_import_whose_revisions_a_crash_lost_reaches_latest()
    {
        using var host = await OpenAsync();
        await EditEntriesAsync(entry => entry.Remove("revisedAs"));

        var latest = await host.Api.GetAsync($"{Own}/latest");

        Assert.Equal(0.024, latest.Number("qubits.2.spam0.value"));
        Assert.Null(latest.At("qubits.1.preparation"));
    }

    [Fact]
    public async Task An_entry_without_its_calibration_is_dropped_and_fails_no_import()
    {
        using var host = await OpenAsync();
        await _store.DeleteBlobAsync(Assert.Single(await _store.ListBlobsAsync("calibrations/again/")));

        await host.Api.PostAsync("devices/again/calibrations", "qubit,spam0,spam1\n0,0.01,0.03");

        Assert.Single((await host.Api.GetAsync("devices/again/calibrations")).Items("calibrations"));
    }

    [Fact]
    public async Task A_calibration_that_is_still_dated_ahead_is_withdrawn_with_its_alert()
    {
        var beforeTheNewest = new DateTimeOffset(2026, 3, 6, 1, 0, 0, TimeSpan.Zero);
        await _fixture.CopyToAsync(_store);
        using var host = new TestHost(_store, new FakeTimeProvider(beforeTheNewest));
        await EditEntriesAsync(entry => entry["publishedAt"] = beforeTheNewest);

        Assert.Equal(0.022, (await host.Api.GetAsync($"{Own}/latest")).Number("qubits.0.spam0.value"));
        Assert.Empty((await host.Api.GetAsync("devices/own/alerts?status=open")).Items("alerts"));
    }

    [Fact]
    public async Task Fields_that_came_after_the_fixture_survive()
    {
        using var host = await OpenAsync();
        var path = Assert.Single(await _store.ListBlobsAsync("calibrations/again/"));
        var documents = new Documents(_store);
        var published = await documents.BlobAsync<JsonObject>(path);
        const string Newer = """
            {"undated":true,"preparation":{"value":0.002},"leaked":{"value":0.001},
             "midCircuit":{"instruction":"measure_2","reportedError":{"value":0.07}}}
            """;
        foreach (var (name, value) in JsonNode.Parse(Newer)!.AsObject())
        {
            published.At("calibration.qubits.0")![name] = value!.DeepClone();
            published.At("measured.qubits.0")![name] = value.DeepClone();
        }

        await documents.PutBlobAsync(path, published);

        var latest = await host.Api.GetAsync("devices/again/calibrations/latest");
        StoredFixture.AssertHolds(JsonNode.Parse(Newer), latest.At("qubits.0"));
    }

    [Fact]
    public async Task The_first_releases_sweeps_give_their_sources_and_marks()
    {
        await new StoredFixture("format-1").CopyToAsync(_store);
        using var host = new TestHost(_store);

        var latest = await host.Api.GetAsync("devices/lab/calibrations/latest");
        var listed = (await host.Api.GetAsync("devices/lab/calibrations")).Items("calibrations");

        Assert.Equal(["import", "simulator"], listed.Select(entry => entry.Text("source")));
        Assert.Equal([true, null], latest.Items("qubits").Select(qubit => (bool?)qubit["simulated"]));
    }

    private async Task<TestHost> OpenAsync()
    {
        await _fixture.CopyToAsync(_store);
        return new TestHost(_store);
    }

    private async Task EditEntriesAsync(Action<JsonObject> edit)
    {
        foreach (var row in await _store.ListAsync(Table.Calibrations, "own", "", Keys.End, int.MaxValue))
        {
            var document = JsonNode.Parse(row.Document)!;
            edit(document["data"]!.AsObject());
            await _store.TryPutAsync(
                new RowKey(Table.Calibrations, "own", row.Row),
                Core.Text.Json.Write(document),
                row.ETag
            );
        }
    }

    /// <summary>A crash can leave the old drift history behind, which nothing names any more.</summary>
    private async Task<(int Writes, List<string> Contents)> MigratedAsync(int writesToLive)
    {
        var store = new MemoryStore();
        await _fixture.CopyToAsync(store);
        var spare = await store.ListBlobsAsync("drift/");
        using var dying = new TestHost(store);
        dying.Store.Reset(writesToLive);
        await dying.Api.SendAsync("GET", "devices");

        using var next = dying.Beside(store);
        await next.Get<Housekeeper>().FinishInterruptedAsync();
        foreach (
            var path in spare.Concat(await store.ListBlobsAsync("sweeps/")).Concat(await store.ListBlobsAsync("raw/"))
        )
        {
            if (!path.EndsWith("/plan", StringComparison.Ordinal))
                await store.DeleteBlobAsync(path);
        }

        return (dying.Store.Writes, [.. store.Contents.Order(StringComparer.Ordinal)]);
    }
}
