using System.Text.Json.Nodes;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Testing;

/// <summary>A device's history stays right under late changes, crashes and races, on any store.</summary>
public abstract class HistoryContract
{
    private const string Definition = """{"backend":"external","qubitCount":2}""";
    private const string Calibrations = "devices/lab/calibrations";

    /// <summary>How many random schedules this store has the time for.</summary>
    protected abstract int Schedules { get; }

    [Fact]
    public async Task A_late_import_that_dies_at_any_write_is_in_latest_just_if_it_is_listed()
    {
        var store = await OpenAsync();
        using var dying = await WithDeviceAsync(store);
        using var reader = dying.Beside(store);
        await ImportAsync(dying, hoursAgo: 200, qubit: 0, spam: 0.02);
        for (var hoursAgo = 30; hoursAgo > 0; hoursAgo--)
            await ImportAsync(dying, hoursAgo, qubit: 1, spam: 0.03);

        var expected = 0.02;
        var outcomes = new List<bool>();
        for (var writes = 0; writes == 0 || dying.Store.HasDied; writes++)
        {
            var (listed, spam) = (await CountAsync(reader), 0.021 + 0.001 * writes);
            dying.Store.Reset(writes);
            await dying.Api.SendAsync("POST", Calibrations, File(dying, 100 - writes, qubit: 0, spam));

            outcomes.Add(await CountAsync(reader) > listed);
            expected = outcomes[^1] ? spam : expected;
            Assert.Equal(-1, await MitigatedOneAsync(reader, expected), 1e-9);
        }

        // It died both before and after the write that commits it.
        Assert.Equal([false, true], outcomes.SkipLast(1).Distinct());
    }

    [Fact]
    public async Task A_backfill_writes_no_more_than_the_same_imports_in_order()
    {
        const int Each = 24;
        var store = await OpenAsync();
        using var host = await WithDeviceAsync(store);
        await host.Api.PutAsync("devices/ordered", Definition);

        async Task<(int Writes, JsonNode[] History)> FillAsync(string device, IEnumerable<int> hours)
        {
            host.Store.Reset();
            foreach (var hoursAgo in hours)
            {
                double? preparation = hoursAgo > Each ? 0.004 + 1e-5 * hoursAgo : null;
                await host.Api.PostAsync($"devices/{device}/calibrations", File(host, hoursAgo, 0, 0.02, preparation));
            }

            await host.Api.GetAsync($"devices/{device}/calibrations/latest");
            await host.Api.GetAsync($"devices/{device}/alerts");
            using var cold = host.Beside(store);
            return (
                host.Store.Writes,
                (await cold.Api.GetAsync($"devices/{device}/qubits/0/history")).Items("history")
            );
        }

        var oldestFirst = Enumerable.Range(1, 2 * Each).Reverse().ToArray();
        var ordered = await FillAsync("ordered", oldestFirst);
        var backfilled = await FillAsync("lab", [.. oldestFirst[Each..], .. oldestFirst[..Each]]);

        Assert.InRange(backfilled.Writes, 1, ordered.Writes);
        Assert.Equal(0.004 + 1e-5 * (Each + 1), backfilled.History[0].Number("preparation.value"));
        Assert.Equal(ordered.History.Select(CalmHistory.Numbers), backfilled.History.Select(CalmHistory.Numbers));
    }

    [Fact]
    public async Task A_device_that_is_deleted_and_added_again_at_any_point_of_an_import_starts_empty()
    {
        var store = await OpenAsync();
        using var importer = await WithDeviceAsync(store);
        using var other = importer.Beside(store);
        async Task ReplaceAsync()
        {
            Assert.Equal(200, (await other.Api.SendAsync("DELETE", "devices/lab")).Status);
            await other.Api.PutAsync("devices/lab", Definition);
        }

        for (var call = 1; ; call++)
        {
            importer.Store.Reset(overtaking: (call, ReplaceAsync));
            var (status, _) = await importer.Api.SendAsync(
                "POST",
                Calibrations,
                File(importer, 1, qubit: 0, spam: 0.2)
            );
            if (!importer.Store.WasOvertaken)
                break;

            Assert.True(status is 201 or 404, $"The import gave {status} at call {call}.");
            Assert.Equal(0, await CountAsync(other));
            var next = await ImportAsync(other, hoursAgo: 2, qubit: 1, spam: 0.03);
            Assert.Equal(1, Assert.Single(next.Items("qubits")).Number("qubit"));
        }

        await other.Api.SendAsync("DELETE", "devices/lab");
        Assert.Empty(await store.ListBlobsAsync("history/"));
    }

    [Fact]
    public async Task Withdrawing_the_calibration_that_resolved_a_real_alert_opens_it_again()
    {
        using var host = await WithDeviceAsync(await OpenAsync());
        await ImportAsync(host, hoursAgo: 4, qubit: 0, spam: 0.02);
        await ImportAsync(host, hoursAgo: 3, qubit: 0, spam: 0.23);
        var real = Assert.Single(await OpenAlertsAsync(host)).Text("id");
        var wrong = await ImportAsync(host, hoursAgo: 2, qubit: 0, spam: 0.021);
        Assert.Empty(await OpenAlertsAsync(host));

        await host.Api.PostAsync($"{Calibrations}/{wrong.Text("id")}/withdraw");

        Assert.Equal(real, Assert.Single(await OpenAlertsAsync(host)).Text("id"));
        var listed = Assert.Single((await host.Api.GetAsync("devices/lab/alerts")).Items("alerts"));
        Assert.Equal(("open", null), (listed.Text("status"), listed["resolvedAt"]));

        // A queue drops an event whose id it has seen.
        Assert.Equal(3, host.Events.DistinctBy(sent => sent.Id).Count());
        Assert.Contains("drift.opened", host.Events[^1].Body, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Values_dated_five_hours_ahead_are_refused_and_the_next_sweep_is_latest()
    {
        using var host = new TestHost(await OpenAsync());
        await host.Api.PutAsync("devices/lab", """{"qubitCount":1}""");

        var refusal = await host.Api.RefusedAsync(
            400,
            "POST",
            Calibrations,
            File(host, hoursAgo: -5, qubit: 0, spam: 0.2)
        );
        var sweep = await host.Api.PostAsync("devices/lab/sweeps", """{"protocols":["readout"],"shots":64}""");
        await host.DrainAsync();

        Assert.Contains("time zone", refusal, StringComparison.Ordinal);
        Assert.Equal(sweep.Text("id"), (await host.Api.GetAsync($"{Calibrations}/latest")).Text("id"));
    }

    [Fact]
    public async Task Each_host_learns_the_wander_of_a_history_that_the_other_filled_in()
    {
        var store = await OpenAsync();
        using var first = await WithDeviceAsync(store);
        using var second = first.Beside(store);
        await ImportAsync(first, hoursAgo: 1, qubit: 0, spam: 0.02);
        Assert.Null((await first.Api.GetAsync($"{Calibrations}/latest?wander=true")).At("qubits.0.wander"));

        await ImportAsync(second, hoursAgo: 25, qubit: 0, spam: 0.04);

        var latest = await first.Api.GetAsync($"{Calibrations}/latest?wander=true");
        Assert.InRange(latest.Number("qubits.0.wander"), 0.47, Math.Log(2));
    }

    [Fact]
    [Slow("draws many schedules")]
    public async Task Random_work_from_two_hosts_that_crash_gives_what_the_same_history_gives_calmly()
    {
        // A store of its own for every few schedules keeps its lists short.
        const int SchedulesOnAStore = 25;
        var crashes = 0;
        var batches = Enumerable.Range(0, Schedules).Chunk(SchedulesOnAStore);
        await Parallel.ForEachAsync(batches, TestContext.Current.CancellationToken, async (seeds, _) =>
        {
            var store = await OpenAsync();
            using var first = new TestHost(store);
            using var second = first.Beside(store);
            foreach (var seed in seeds)
                Interlocked.Add(ref crashes, await new RandomSchedule(seed, first, second).RunAsync());
        });

        Assert.InRange(crashes, Schedules / 2, int.MaxValue);
    }

    private protected abstract Task<IStore> OpenAsync();

    private static async Task<TestHost> WithDeviceAsync(IStore store)
    {
        var host = new TestHost(store);
        await host.Api.PutAsync("devices/lab", Definition);
        return host;
    }

    private static object File(TestHost host, int hoursAgo, int qubit, double spam, double? preparation = null) =>
        new
        {
            measuredAt = host.Clock.Start.AddHours(-hoursAgo),
            qubits = new[]
            {
                new
                {
                    qubit,
                    spam0 = spam,
                    spam1 = spam,
                    preparation,
                },
            },
        };

    private static Task<JsonNode> ImportAsync(TestHost host, int hoursAgo, int qubit, double spam) =>
        host.Api.PostAsync(Calibrations, File(host, hoursAgo, qubit, spam));

    private static async Task<int> CountAsync(TestHost host) =>
        (await host.Api.GetAsync(Calibrations)).Items("calibrations").Length;

    private static async Task<JsonNode[]> OpenAlertsAsync(TestHost host) =>
        (await host.Api.GetAsync("devices/lab/alerts?status=open")).Items("alerts");

    /// <summary>Z of qubit 0 in the state 1, from the counts that this error gives.</summary>
    private static async Task<double> MitigatedOneAsync(TestHost host, double error)
    {
        var zeros = Math.Round(1e6 * error);
        var counts = $$"""{"0":{{zeros}},"1":{{1e6 - zeros}} }""";
        var request = $$"""{"device":"lab","qubits":[0],"observables":["Z"],"counts":{{counts}} }""";
        return (await host.Api.PostAsync("mitigate", request)).Number("expectations.0.value");
    }
}
