using System.Collections.Concurrent;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Service.Tests;

public sealed class HeavyWorkTests
{
    private const string Analysis = "tomography";
    private const string Write = "sweeps/1/results";

    private static readonly LaneSize OneAndOne = new(Running: 1, Waiting: 1, WaitingBytes: 10);

    private readonly GatedRoutes _routes = new();

    [Fact]
    public async Task Past_the_queue_comes_429_while_other_work_is_served()
    {
        using var pipeline = Gated(new LoadLimits(OneAndOne, OneAndOne));
        Task<HttpResponse>[] admitted = [PostAsync(pipeline, Analysis), PostAsync(pipeline, Analysis)];
        var refused = await PostAsync(pipeline, Analysis);
        Assert.Equal((429, "5"), (refused.StatusCode, refused.Headers.RetryAfter.ToString()));
        await pipeline.Api.PostAsync("mitigate", """{"qubits":[0]}""");
        await pipeline.Api.PostAsync("mitigate", """{"qubits":"0-126"}""");

        _routes.Gate.SetResult();
        Assert.All(await Task.WhenAll(admitted), reply => Assert.Equal(200, reply.StatusCode));
        Assert.Equal(200, (await PostAsync(pipeline, Analysis)).StatusCode);
    }

    [Fact]
    public async Task The_waiting_bodies_are_bounded_too()
    {
        using var pipeline = Gated(new LoadLimits(OneAndOne, OneAndOne));
        var running = PostAsync(pipeline, Analysis);
        await pipeline.Api.RefusedAsync(429, "POST", Analysis, new byte[11]);
        _routes.Gate.SetResult();
        await running;
    }

    [Fact]
    public async Task Ten_analyses_at_once_are_all_served_by_default()
    {
        using var pipeline = Gated(LoadLimits.Default);
        var replies = Enumerable.Range(0, 10).Select(_ => PostAsync(pipeline, Analysis)).ToList();
        _routes.Gate.SetResult();
        Assert.All(await Task.WhenAll(replies), reply => Assert.Equal(200, reply.StatusCode));
    }

    [Fact]
    public async Task A_caller_who_leaves_the_queue_frees_its_place_and_is_never_served()
    {
        using var pipeline = Gated(new LoadLimits(OneAndOne, OneAndOne));
        using var caller = new CancellationTokenSource();
        var running = PostAsync(pipeline, Analysis);
        var waiting = PostAsync(pipeline, Analysis, caller);
        await caller.CancelAsync();
        Assert.Equal(499, (await waiting).StatusCode);

        var next = PostAsync(pipeline, Analysis);
        _routes.Gate.SetResult();
        await Task.WhenAll(running, next);
        Assert.Equal((200, 2), ((await next).StatusCode, _routes.Starts));
    }

    [Theory]
    [InlineData(Analysis, 499)]
    [InlineData(Write, 200)]
    public async Task A_caller_who_leaves_stops_running_work_unless_it_writes(string path, int status)
    {
        using var pipeline = Gated(new LoadLimits(OneAndOne, OneAndOne));
        using var caller = new CancellationTokenSource();
        var reply = PostAsync(pipeline, path, caller);
        await _routes.Started.Task;
        await caller.CancelAsync();
        _routes.Gate.SetResult();
        Assert.Equal(status, (await reply).StatusCode);
        Assert.Equal(200, (await PostAsync(pipeline, path)).StatusCode);
    }

    [Fact]
    public async Task Work_stays_off_the_thread_pool_after_an_await_and_in_nested_parallel_loops()
    {
        var onPool = new ConcurrentBag<bool>();
        await OwnThreads.RunAsync(async () =>
        {
            await Task.Delay(1, TestContext.Current.CancellationToken);
            Assert.IsType<OwnThreads>(Cancellation.ParallelOptions.TaskScheduler);
            EightTimes(() => EightTimes(() => onPool.Add(Thread.CurrentThread.IsThreadPoolThread)));
        });
        Assert.Equal(Enumerable.Repeat(false, 64), onPool);
        Assert.Same(TaskScheduler.Default, Cancellation.ParallelOptions.TaskScheduler);

        static void EightTimes(Action step) => Parallel.For(0, 8, Cancellation.ParallelOptions, _ => step());
    }

    [Theory]
    [InlineData("""{"qubits":[0],"counts":{"0":9,"1":1}}""", true)]
    [InlineData("""{"qubits":{"0":3,"1":5},"counts":{"00":9}}""", true)]
    [InlineData("""{"qubits":[0],"circuits":[{"counts":{"0":9}},{"qubits":[1,2]}]}""", true)]
    [InlineData("""{"qubits":[0,1,2,3,4,5,6,7,8,9,10,11,12],"counts":{"0":9}}""", false)]
    [InlineData("""{"qubits":[0],"circuits":[{"qubits":[0,1,2,3,4,5,6,7,8,9,10,11,12]}]}""", false)]
    [InlineData("""{"qubits":"0-126"}""", false)]
    [InlineData("""{"counts":{"0":9}}""", false)]
    [InlineData("""{"qubits":[0],"counts":"PACKED"}""", false)]
    [InlineData("""{"qubits":[0],"counts":{"0":9},"estimator":"inverse"}""", true)]
    [InlineData("""{"qubits":[0],"counts":{"0":9},"estimator":"auto"}""", true)]
    [InlineData("""{"qubits":[0],"circuits":[{"counts":{"0":9},"estimator":"mixture"}]}""", false)]
    [InlineData("""{"qubits":[0],"counts":{"0":9},"Estimator":"Mixture"}""", false)]
    [InlineData("""{"qubits":[0],"Circuits":[{"QUBITS":"0-126"}]}""", false)]
    [InlineData("""{"Qubits":[0],"counts":{"0":9}}""", true)]
    [InlineData("[1", false)]
    public void A_mitigation_is_light_only_if_it_is_plainly_small(string body, bool isLight)
    {
        var bytes = Encoding.UTF8.GetBytes(body.Replace("PACKED", new string('A', 4000)));
        var weight = RequestWeight.Of(Weight.ByCounts, bytes);
        Assert.Equal(isLight ? Weight.Light : Weight.Bulk, weight);
    }

    /// <summary>The request has its turn, or its place in the queue, by the time that this returns.</summary>
    private static async Task<HttpResponse> PostAsync(
        Pipeline pipeline,
        string path,
        CancellationTokenSource? caller = null
    )
    {
        var context = new DefaultHttpContext
        {
            Request = { Method = "POST", Path = HttpApi.Prefix + path },
            RequestAborted = caller?.Token ?? CancellationToken.None,
        };
        await pipeline.Get<HttpApi>().ServeAsync(context, Access.Operate);
        return context.Response;
    }

    private Pipeline Gated(LoadLimits limits) =>
        new(services => services.AddSingleton(limits).RemoveAll<IRoutes>().AddSingleton<IRoutes>(_routes));

    private sealed class GatedRoutes : IRoutes
    {
        private int _starts;

        public TaskCompletionSource Gate { get; } = new();

        public TaskCompletionSource Started { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Starts => _starts;

        public IEnumerable<Route> Routes =>
            [
                new(
                    "POST",
                    Analysis,
                    WaitAtGateAsync,
                    "fit",
                    "",
                    null,
                    Needs: Access.Mitigate,
                    Weight: Weight.Analysis
                ),
                new("POST", "sweeps/{id}/results", WaitAtGateAsync, "write", "", null, Weight: Weight.Bulk),
                new(
                    "POST",
                    "mitigate",
                    _ => Task.FromResult(ApiReply.Ok("done")),
                    "mitigate",
                    "",
                    null,
                    Needs: Access.Mitigate,
                    Weight: Weight.ByCounts
                ),
            ];

        private async Task<ApiReply> WaitAtGateAsync(ApiCall call)
        {
            Interlocked.Increment(ref _starts);
            Started.TrySetResult();
            await Gate.Task;
            Cancellation.Check();
            Assert.False(Thread.CurrentThread.IsThreadPoolThread);
            return ApiReply.Ok("done");
        }
    }
}
