using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Stages;

namespace SpamPipeline.Service.Tests;

public class FaultTests
{
    [Fact]
    [Slow("runs a sweep for each possible crash")]
    public async Task A_crash_at_each_write_send_and_submission_in_turn_changes_nothing()
    {
        var (expected, steps) = await SweepAsync(chaos: null, crashAt: -1);
        Assert.InRange(steps, 200, 1000);
        for (var step = 0; step < steps; step++)
            Assert.Equal(expected, (await SweepAsync(chaos: null, step)).Estimates);
    }

    [Fact]
    [Slow("draws many seeds")]
    public async Task Messages_that_are_duplicated_reordered_and_delayed_around_a_crash_change_nothing()
    {
        var (expected, steps) = await SweepAsync(chaos: null, crashAt: -1);
        for (var seed = 0; seed < 200; seed++)
        {
            var chaos = new Random(seed);
            Assert.Equal(expected, (await SweepAsync(chaos, chaos.Next(steps))).Estimates);
        }
    }

    [Fact]
    public async Task A_duplicate_that_arrives_during_a_submission_does_not_submit_again()
    {
        using var pipeline = WithPaidBackend(out var backend);
        await pipeline.Api.PutAsync("devices/lab", new { qubitCount = 1 });
        var id = await pipeline.StartAsync(new { shots = 1024 });
        backend.OnSubmit = () =>
            pipeline.Get<MessageProcessor>().ProcessAsync(Queues.Jobs, new StageMessage(id).To(Queues.Jobs).Body, 1);
        await pipeline.DrainAsync();
        Assert.Single(backend.Submitted);
        Assert.Equal("completed", (await pipeline.Api.GetAsync($"sweeps/{id}")).Text("status"));
    }

    private static Pipeline WithPaidBackend(out PaidBackend backend)
    {
        var pipeline = new Pipeline(services =>
            services
                .AddSingleton<PaidBackend>()
                .AddSingleton<IBackend>(provider => provider.GetRequiredService<PaidBackend>())
        );
        backend = pipeline.Get<PaidBackend>();
        return pipeline;
    }

    /// <summary>
    /// Runs a scheduled sweep of two pairs in three jobs, and checks that it is submitted and published once.
    /// </summary>
    private static async Task<(string Estimates, int Steps)> SweepAsync(Random? chaos, int crashAt)
    {
        using var pipeline = WithPaidBackend(out var backend);
        await pipeline.Api.PutAsync(
            "devices/lab",
            """
            {"qubitCount":4,"couplings":[[0,1],[2,3]],"twoQubitGate":"cx","budget":{"secondsPerPeriod":16},
             "schedules":[{"cron":"0 0 1 1 *","shots":1024,"seed":3}]}
            """
        );
        var steps = 0;
        void Step()
        {
            if (steps++ == crashAt)
                throw new IOException("The process died.");
        }

        pipeline.Store.OnWrite = pipeline.Queue.OnSend = _ => Step();
        backend.OnSubmit = () => Task.Run(Step);
        pipeline.Queue.DetectsDuplicates = chaos?.Next(2) != 0;

        pipeline.Clock.Advance(TimeSpan.FromDays(310));
        for (var tick = 0; tick < 2; tick++)
        {
            await pipeline.Get<Scheduler>().StartDueAsync();
            await pipeline.DrainAsync(chaos);
        }

        var sweep = Assert.Single((await pipeline.Api.GetAsync("devices/lab/sweeps")).Items("sweeps"));
        Assert.True(
            sweep.Text("status") == "completed" && steps > crashAt,
            $"A crash at step {crashAt} of {steps} left {sweep}"
        );
        Assert.Equal(
            Enumerable.Range(0, 3).Select(job => $"spam-{sweep.Text("id")}-{job}"),
            backend.Submitted.Select(job => job.Tag).Order()
        );
        Assert.Single((await pipeline.Api.GetAsync("devices/lab/calibrations")).Items("calibrations"));
        Assert.Single((await pipeline.Api.GetAsync("devices/lab/qubits/3/history")).Items("history"));
        return ((await pipeline.LatestAsync()).Estimates(), steps);
    }
}
