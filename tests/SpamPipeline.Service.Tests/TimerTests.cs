using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Tests;

public sealed class TimerTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_schedule_starts_once_when_due_and_never_piles_on_an_unfinished_sweep()
    {
        await _pipeline.Api.PutAsync(
            "devices/lab",
            $$"""{{{Pipeline.Line}},"schedules":[{"cron":"0 */6 * * *","protocols":["readout"],"shots":64}]}"""
        );
        Assert.Equal(0, await SweepsAfterAsync(hours: 5));
        Assert.Equal(1, await SweepsAfterAsync(hours: 1));
        Assert.Equal(1, await SweepsAfterAsync(hours: 48));
        await _pipeline.DrainAsync();
        Assert.Equal(2, await SweepsAfterAsync(hours: 0));
        await _pipeline.DrainAsync();
        Assert.Equal(2, await SweepsAfterAsync(hours: 1));
    }

    [Fact]
    public async Task A_sweep_whose_messages_were_lost_is_resumed_at_any_stage()
    {
        await _pipeline.Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        for (var delivered = 0; delivered < 6; delivered++)
        {
            var id = await _pipeline.StartAsync();
            await _pipeline.DrainAsync(most: delivered);
            _pipeline.Queue.Pending.Clear();
            await TickAsync(2);
            await _pipeline.DrainAsync();
            Assert.Equal("completed", (await _pipeline.Api.GetAsync($"sweeps/{id}")).Text("status"));
        }
    }

    [Fact]
    public async Task A_sweep_that_resuming_does_not_move_fails()
    {
        await _pipeline.Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        var id = await _pipeline.StartAsync();
        await TickAsync(StallWatch.MostResumes + 2);
        Assert.Contains("stalled while planned", (await _pipeline.Api.GetAsync($"sweeps/{id}")).Text("error"));
    }

    [Fact]
    public async Task An_external_sweep_may_wait_for_its_user_for_ever()
    {
        await _pipeline.Api.PutAsync("devices/lab", $$"""{{{Pipeline.Line}},"backend":"external"}""");
        var id = (await _pipeline.SweepAsync()).Text("id");
        await TickAsync(20);
        Assert.Equal("waiting", (await _pipeline.Api.GetAsync($"sweeps/{id}")).Text("status"));
    }

    private async Task<int> SweepsAfterAsync(int hours)
    {
        _pipeline.Clock.Advance(TimeSpan.FromHours(hours));
        await _pipeline.Get<Scheduler>().StartDueAsync();
        await _pipeline.Get<Scheduler>().StartDueAsync();
        return (await _pipeline.Api.GetAsync("devices/lab/sweeps")).Items("sweeps").Length;
    }

    private async Task TickAsync(int times)
    {
        for (var i = 0; i < times; i++)
        {
            _pipeline.Clock.Advance(StallWatch.StalledAfter);
            await _pipeline.Get<StallWatch>().ResumeStalledAsync();
        }
    }
}
