using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Tests;

/// <summary>A crash before and after each write in turn, then a retry or the timer, by a seeded choice.</summary>
public class UpkeepFaultTests
{
    private static readonly string[] Views =
    [
        "calibrations/latest",
        "calibrations",
        "qubits/0/history",
        "alerts",
        "sweeps",
    ];

    [Fact]
    public Task A_withdrawal_survives_a_crash_at_each_write() =>
        CrashEverywhereAsync(
            async lab =>
            {
                await lab.ImportAsync(9, qubit: 0, spam: 0.02);
                await lab.ImportAsync(8, qubit: 0, spam: 0.0201);
                await lab.ImportAsync(7, qubit: 0, spam: 0.0202);
                await lab.ImportAsync(6, qubit: 0, spam: 0.2);
                await lab.ImportAsync(3, qubit: 1, spam: 0.03);
                await lab.ImportAsync(2, qubit: 2, spam: 0.03);
            },
            async lab =>
                await lab.Api.SendAsync(
                    "POST",
                    $"{Lab.Calibrations}/{(await lab.EntriesAsync())[2].Text("id")}/withdraw"
                )
        );

    [Fact]
    public Task A_deletion_survives_a_crash_at_each_write() =>
        CrashEverywhereAsync(
            async lab =>
            {
                await lab.ImportAsync(9, qubit: 0, spam: 0.02);
                await lab.ImportAsync(6, qubit: 0, spam: 0.2);
                await lab.Api.PostAsync($"sweeps/{await lab.Pipeline.StartAsync()}/cancel");
            },
            lab => lab.Api.SendAsync("DELETE", "devices/lab")
        );

    [Fact]
    public Task Thinning_survives_a_crash_at_each_write() =>
        CrashEverywhereAsync(
            async lab =>
            {
                await lab.Api.PutAsync(
                    "devices/lab",
                    """{"backend":"external","qubitCount":3,"retention":{"calibrationDays":1}}"""
                );
                await lab.ImportAsync(40, qubit: 0, spam: 0.02);
                await lab.ImportAsync(39, qubit: 0, spam: 0.021);
                await lab.ImportAsync(41, qubit: 1, spam: 0.02);
            },
            lab => lab.Pipeline.Get<Housekeeper>().ApplyRetentionAsync(),
            retryFinishes: false
        );

    [Fact]
    public Task Dropping_counts_survives_a_crash_at_each_write() =>
        CrashEverywhereAsync(
            async lab =>
            {
                const string Readout = """{"protocols":["readout"],"shots":64,"seed":1}""";
                await lab.Api.PutAsync("devices/lab", """{"qubitCount":1,"retention":{"countsDays":1}}""");
                await lab.Api.PostAsync("devices/lab/sweeps", Readout);
                await lab.Pipeline.DrainAsync();
                lab.Pipeline.Clock.Advance(TimeSpan.FromDays(2));
                await lab.Pipeline.SweepAsync(Readout);
            },
            lab => lab.Pipeline.Get<Housekeeper>().ApplyRetentionAsync(),
            retryFinishes: false
        );

    private static async Task CrashEverywhereAsync(
        Func<Lab, Task> prepare,
        Func<Lab, Task> act,
        bool retryFinishes = true
    )
    {
        using var whole = await Lab.OpenAsync();
        await prepare(whole);
        var before = await ViewsAsync(whole);
        var steps = 0;
        whole.Pipeline.Store.OnWrite = whole.Pipeline.Queue.OnSend = _ => steps++;
        await act(whole);
        var after = await ViewsAsync(whole);
        Assert.NotEqual(before, after);

        var random = new Random(1);
        for (var crashAt = 0; crashAt < steps; crashAt++)
        {
            using var lab = await Lab.OpenAsync();
            await prepare(lab);
            await CrashAsync(lab, act, crashAt);
            Assert.Contains((await ViewsAsync(lab))[0], new[] { before[0], after[0] });

            // A crash before the work is recorded leaves nothing for the timer to find.
            if (await IsUnbegunAsync(lab, before) || (retryFinishes && random.Next(2) == 0))
                await act(lab);
            else
                await lab.Pipeline.Get<Housekeeper>().FinishInterruptedAsync();
            await lab.Pipeline.Get<Drift.DriftMonitor>().CheckAllAsync();
            Assert.Equal(after, await ViewsAsync(lab));
            Assert.Equal(await KeptAsync(whole), await KeptAsync(lab));
        }
    }

    private static async Task<bool> IsUnbegunAsync(Lab lab, string[] before) =>
        (await ViewsAsync(lab)).SequenceEqual(before)
        && await lab.Pipeline.Get<Chores>().PendingAsync() is []
        && await lab.Pipeline.Get<DeviceDeletions>().LastAsync("lab") is null;

    /// <summary>A process that has died writes nothing more.</summary>
    private static async Task CrashAsync(Lab lab, Func<Lab, Task> act, int crashAt)
    {
        var step = 0;
        lab.Pipeline.Store.OnWrite = lab.Pipeline.Queue.OnSend = _ =>
        {
            if (step++ >= crashAt)
                throw new IOException("The process died.");
        };
        await act(lab);
        lab.Pipeline.Store.OnWrite = lab.Pipeline.Queue.OnSend = _ => { };
    }

    /// <summary>
    /// Counts the rows and blobs, but not a spare checkpoint, nor the copy of a withdrawal that the next change makes.
    /// </summary>
    private static async Task<int> KeptAsync(Lab lab) =>
        lab.Pipeline.Store.Contents.Count()
        - (await lab.Pipeline.Store.ListBlobsAsync("drift/")).Skip(1).Count()
        - (await new HistoryRows(lab.Pipeline.Get<Documents>(), new("lab")).WithdrawnAsync()).Count;

    private static async Task<string[]> ViewsAsync(Lab lab)
    {
        var replies = await Task.WhenAll(Views.Select(view => lab.Api.SendAsync("GET", $"devices/lab/{view}")));
        var sweeps = await lab.Pipeline.Get<SweepStore>().AllAsync(new("lab")).ToListAsync();
        var entries = await new HistoryRows(lab.Pipeline.Get<Documents>(), new("lab")).BackwardAsync("").ToListAsync();

        // A sweep's id is random, and so is the digest of its calibration.
        var digests = entries.Where(entry => entry.SweepId is not null).Select(entry => entry.Digest);
        var randomTexts = sweeps.Select(sweep => sweep.Id).Concat(digests).ToList();
        string WithoutRandomIds(string body) => randomTexts.Aggregate(body, (text, each) => text.Replace(each, "id"));
        return Array.ConvertAll(replies, reply => WithoutRandomIds(reply.Body));
    }
}
