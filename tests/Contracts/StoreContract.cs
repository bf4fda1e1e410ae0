using System.Text;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Hosting;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Testing;

/// <summary>What the pipeline needs of any store.</summary>
public abstract class StoreContract
{
    private static readonly RowKey Key = new(Table.Sweeps, "partition", "row");

    [Fact]
    public async Task A_row_changes_only_under_its_current_ETag()
    {
        var store = await OpenAsync();
        Assert.Null(await store.GetAsync(Key));
        Assert.True(await store.TryPutAsync(Key, [1], null));
        Assert.False(await store.TryPutAsync(Key, [2], null));
        var first = (await store.GetAsync(Key))!;
        Assert.True(await store.TryPutAsync(Key, [3], first.ETag));
        Assert.False(await store.TryPutAsync(Key, [4], first.ETag));

        var second = (await store.GetAsync(Key))!;
        Assert.Equal([3], second.Document);
        Assert.Null(await store.GetAsync(Key with { Table = Table.Devices }));
        await store.DeleteAsync(Key, first.ETag);
        Assert.NotNull(await store.GetAsync(Key));
        await store.DeleteAsync(Key, second.ETag);
        await store.DeleteAsync(Key);
        Assert.False(await store.TryPutAsync(Key, [5], second.ETag));
        Assert.Null(await store.GetAsync(Key));
    }

    [Fact]
    public async Task Documents_may_outgrow_a_property_an_entity_and_a_transaction()
    {
        var store = await OpenAsync();
        var random = new Random(1);
        int[] sizes = [65_536, 65_537, 3_000_000, .. Enumerable.Repeat(60_000, 80)];
        var rows = sizes
            .Select((size, index) => (Row: Keys.Number(index), Document: random.GetItems<byte>([1, 2, 3], size)))
            .ToList();
        await store.PutManyAsync(Table.Devices, "p", rows);
        await store.PutManyAsync(Table.Devices, "p", [rows[2] = (rows[2].Row, [7])]);
        await store.PutManyAsync(Table.Devices, "p", []);
        Assert.Equal(
            rows.Select(row => Keys.Digest(row.Document)),
            (await store.ListAsync(Table.Devices, "p", "", Keys.End, int.MaxValue)).Select(row =>
                Keys.Digest(row.Document)
            )
        );
    }

    [Fact]
    public async Task Lists_are_ordered_bounded_and_go_past_a_thousand_rows()
    {
        var store = await OpenAsync();
        await store.PutManyAsync(
            Table.SweepParts,
            "p",
            [.. Enumerable.Range(0, 1250).Reverse().Select(index => (Keys.Number(index), new byte[] { 1 }))]
        );
        await store.PutManyAsync(Table.SweepParts, "p2", [(Keys.Number(5), [1])]);
        async Task<IEnumerable<string>> ListAsync(string from, string before, int limit) =>
            (await store.ListAsync(Table.SweepParts, "p", from, before, limit)).Select(row => row.Row);

        Assert.Equal(Enumerable.Range(0, 1250).Select(Keys.Number), await ListAsync("", Keys.End, int.MaxValue));
        Assert.Equal(Enumerable.Range(10, 1100).Select(Keys.Number), await ListAsync(Keys.Number(10), Keys.End, 1100));
        Assert.Equal(Enumerable.Range(3, 4).Select(Keys.Number), await ListAsync(Keys.Number(3), Keys.Number(7), 100));
        Assert.Empty(await ListAsync("x' or RowKey ge '", Keys.End, 100));
    }

    [Fact]
    public async Task Of_racing_writers_one_creates_and_no_update_is_lost()
    {
        var store = await OpenAsync();
        Task<T[]> RaceAsync<T>(Func<byte, Task<T>> write) =>
            Task.WhenAll(Enumerable.Range(0, 8).Select(writer => Task.Run(() => write((byte)writer))));

        var created = await RaceAsync(writer => store.TryCreateBlobAsync("a/b", [writer]));
        Assert.Single(created, won => won);
        Assert.Equal([(byte)Array.IndexOf(created, true)], (await store.ReadBlobAsync("a/b"))!);
        Assert.Null(await store.ReadBlobAsync("a/B"));
        await store.DeleteBlobAsync("a/b");
        await store.DeleteBlobAsync("a/b");
        Assert.Null(await store.ReadBlobAsync("a/b"));
        await RaceAsync(writer => new Documents(store).UpdateAsync<int[]>(Key, writers => [.. writers ?? [], writer]));
        Assert.Equal(Enumerable.Range(0, 8), (await new Documents(store).GetAsync<int[]>(Key))!.Order());
    }

    [Fact]
    public async Task A_calibration_of_a_thousand_qubits_is_published_whole()
    {
        var store = await OpenAsync();
        var rows = string.Concat(
            Enumerable.Range(0, 1000).Select(qubit => $"{qubit},0.0{qubit + 1000},0.001,0.03,0.001,0.004,0.001\n")
        );
        var published = await ImportAsync(
            store,
            "wide",
            1000,
            "qubit,spam0,spam0StdError,spam1,spam1StdError,preparation,preparationStdError\n" + rows
        );

        await using var reader = Services(store);
        Assert.Equal(
            Core.Text.Json.Write(published),
            Core.Text.Json.Write(await reader.GetRequiredService<CalibrationStore>().FindAsync("wide"))
        );
        Assert.Equal(
            0.01999,
            Assert
                .Single((await reader.GetRequiredService<QubitHistory>().PageAsync("wide", 999, new Paging())).Items)
                .Number("spam0.value")
        );
    }

    [Fact]
    public async Task Awkward_device_names_stay_apart()
    {
        var store = await OpenAsync();
        string[] names =
        [
            "lab",
            "LAB",
            "lab ",
            "lab.",
            "a/b\\c#d?e",
            "a_2fb",
            "O'Neil' or '1' eq '1",
            "100% <b>",
            "../..//x",
            new('量', 64),
            new string('量', 63) + "子",
        ];
        foreach (var (index, name) in names.Index())
            await ImportAsync(store, name, 1, $"qubit,spam0,spam1\n0,{index}e-3,0.03");

        await using var reader = Services(store);
        Assert.Equal(
            names.Order(StringComparer.Ordinal),
            (await reader.GetRequiredService<DeviceRegistry>().AllAsync())
                .Select(device => device.Name)
                .Order(StringComparer.Ordinal)
        );
        foreach (var (index, name) in names.Index())
        {
            Assert.Equal(
                index * 1e-3,
                (await reader.GetRequiredService<CalibrationStore>().FindAsync(name))!.Qubits[0].Spam0!.Value,
                1e-12
            );
        }
    }

    [Fact]
    public async Task Blobs_are_listed_by_prefix_and_rows_are_deleted_together_even_if_some_are_gone()
    {
        var store = await OpenAsync();
        foreach (var path in new[] { "listed/a/2", "listed/a/1/x", "listed/a-b/1", "listed/A/1" })
            await store.TryCreateBlobAsync(path, [1]);
        Assert.Equal(["listed/a/1/x", "listed/a/2"], await store.ListBlobsAsync("listed/a/"));

        await store.PutBlobAsync("listed/a/2", [2]);
        Assert.Equal([2], await store.ReadBlobAsync("listed/a/2"));

        await store.PutManyAsync(Table.Ledgers, "deleted", [("a", [1]), ("b", [2]), ("c", [3])]);
        await store.DeleteManyAsync(Table.Ledgers, "deleted", ["a", "gone", "c"]);
        await store.DeleteManyAsync(Table.Ledgers, "deleted", []);
        Assert.Equal("b", Assert.Single(await store.ListAsync(Table.Ledgers, "deleted", "", Keys.End, 10)).Row);
    }

    private protected abstract Task<IStore> OpenAsync();

    private static ServiceProvider Services(IStore store) =>
        new ServiceCollection()
            .AddSpamPipeline()
            .AddSingleton(store)
            .AddSingleton<IMessageQueue, NoQueue>()
            .BuildServiceProvider();

    private static async Task<Calibration> ImportAsync(IStore store, string name, int qubits, string table)
    {
        await using var services = Services(store);
        await services.GetRequiredService<DeviceSetup>().PutAsync(name, new DeviceDefinition { QubitCount = qubits });
        return await services
            .GetRequiredService<CalibrationImports>()
            .ImportAsync(name, CalibrationFile.Read(Encoding.UTF8.GetBytes(table)));
    }

    private sealed class NoQueue : IMessageQueue
    {
        public Task SendAsync(IReadOnlyList<Envelope> messages) => Task.CompletedTask;
    }
}
