using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Stages;

namespace SpamPipeline.Cli.Tests;

public sealed class ServerLoadTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Workspace _spam = new();

    private static CancellationToken TestEnds => TestContext.Current.CancellationToken;

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task A_full_lane_gives_429_until_its_caller_hangs_up()
    {
        var analysis = new EndlessAnalysis();
        var oneAtATime = LoadLimits.Default with { Analyses = new LaneSize(Running: 1, Waiting: 0) };
        await using var server = await InProcessServer.StartAsync(_spam.Store, services =>
            services.AddSingleton(oneAtATime).RemoveAll<IRoutes>().AddSingleton<IRoutes>(analysis)
        );
        using var http = new HttpClient { BaseAddress = new Uri(server.Url, HttpApi.Prefix) };
        using var caller = new CancellationTokenSource();
        var endless = http.PostAsync("tomography", content: null, caller.Token);
        await analysis.Started.Task.WaitAsync(Patience, TestEnds);

        using var refused = await http.PostAsync("pauli/fit", content: null, TestEnds);
        Assert.Equal(HttpStatusCode.TooManyRequests, refused.StatusCode);
        Assert.Equal(TimeSpan.FromSeconds(5), refused.Headers.RetryAfter?.Delta);
        await server.Api.GetAsync("health");

        await caller.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => endless);
        await Eventually.TrueAsync(async () => (await server.Api.SendAsync("POST", "pauli/fit")).Status == 200);
    }

    [Fact]
    public async Task A_stage_runs_off_the_thread_pool_after_the_worker_has_been_idle()
    {
        var stage = new ThreadNotingStage();
        await using var services = new ServiceCollection()
            .AddLocalHost(_spam.Store)
            .RemoveAll<IStage>()
            .AddSingleton<IStage>(stage)
            .BuildServiceProvider();
        using var stop = new CancellationTokenSource();
        var working = services.GetRequiredService<QueueWorker>().RunAsync(subject: null, stop.Token);
        var soon = DateTimeOffset.UtcNow.AddMilliseconds(500);
        await services.GetRequiredService<SqliteQueue>().SendAsync([new StageMessage("1").To(stage.Queue, 0, soon)]);

        var ranOnPool = await stage.RanOnPool.Task.WaitAsync(Patience, TestEnds);
        await stop.CancelAsync();
        await working;
        Assert.False(ranOnPool);
    }

    private sealed class EndlessAnalysis : IRoutes
    {
        public TaskCompletionSource Started { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public IEnumerable<Route> Routes =>
            [
                new(
                    "POST",
                    "tomography",
                    RunUntilStoppedAsync,
                    "endless",
                    "",
                    null,
                    Needs: Access.Mitigate,
                    Weight: Weight.Analysis
                ),
                new(
                    "POST",
                    "pauli/fit",
                    _ => Task.FromResult(ApiReply.Ok("done")),
                    "quick",
                    "",
                    null,
                    Needs: Access.Mitigate,
                    Weight: Weight.Analysis
                ),
            ];

        private async Task<ApiReply> RunUntilStoppedAsync(ApiCall call)
        {
            Started.SetResult();
            while (true)
            {
                Cancellation.Check();
                await Task.Delay(10);
            }
        }
    }

    private sealed class ThreadNotingStage : IStage
    {
        public TaskCompletionSource<bool> RanOnPool { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public string Queue => Queues.Jobs;

        public Task HandleAsync(StageMessage message)
        {
            RanOnPool.TrySetResult(Thread.CurrentThread.IsThreadPoolThread);
            return Task.CompletedTask;
        }

        public Task GiveUpAsync(StageMessage message, string cause) => Task.CompletedTask;
    }
}
