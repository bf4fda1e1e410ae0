using Azure.Storage.Blobs;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Functions.Triggers;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Functions.Tests;

/// <summary>The HTTP functions with the app's own services, in this process, where a lane's size can be set.</summary>
[Slow("runs Azure's storage emulator")]
public sealed class HttpTriggerTests(Azurite azurite) : IDisposable
{
    private readonly AmqpBroker _broker = new();

    public void Dispose() => _broker.Dispose();

    [Fact]
    public async Task Past_the_queue_comes_429_and_a_caller_who_leaves_gives_up_its_place()
    {
        var oneAndOne = LoadLimits.Default with { Analyses = new LaneSize(Running: 1, Waiting: 1) };
        await using var app = App(await azurite.NewAccountAsync(), oneAndOne);
        var gate = new TaskCompletionSource<ApiReply>();
        var slow = new Route("POST", "slow", _ => gate.Task, "slow", "", Reply: null, Weight: Weight.Analysis);
        var call = new ApiCall(new Dictionary<string, string>(), QueryCollection.Empty, default);
        var running = app.GetRequiredService<HeavyWork>().HandleAsync(slow, call, CancellationToken.None);
        var triggers = new HttpTriggers(app.GetRequiredService<HttpApi>());
        using var caller = new CancellationTokenSource();
        var (first, second) = (Post("tomography", caller.Token), Post("tomography", caller.Token));

        var waiting = triggers.Tomography(first.Request);
        await triggers.Tomography(second.Request);
        Assert.Equal((429, "5"), (second.Response.StatusCode, second.Response.Headers.RetryAfter.ToString()));

        await caller.CancelAsync();
        await waiting;
        Assert.Equal(499, first.Response.StatusCode);
        gate.SetResult(ApiReply.Ok("done"));
        await running;
    }

    [Fact]
    public async Task Health_fails_while_the_container_is_gone()
    {
        var storage = await azurite.NewAccountAsync();
        await using var app = App(storage, LoadLimits.Default);
        var api = ApiClient.Over(app.GetRequiredService<HttpApi>());
        var container = new BlobContainerClient(storage, AzureStore.Container);
        await api.GetAsync("health");

        await container.DeleteAsync(cancellationToken: TestContext.Current.CancellationToken);
        Assert.Contains("The store", await api.RefusedAsync(503, "GET", "health"));

        await container.CreateAsync(cancellationToken: TestContext.Current.CancellationToken);
        await api.GetAsync("health");
        Assert.Empty(_broker.Messages);
    }

    private static DefaultHttpContext Post(string path, CancellationToken callerLeft) =>
        new() { Request = { Method = "POST", Path = HttpApi.Prefix + path }, RequestAborted = callerLeft };

    private ServiceProvider App(string storage, LoadLimits limits)
    {
        var settings = new Dictionary<string, string?>
        {
            [AzureHost.Storage] = storage,
            [AzureHost.ServiceBus] = _broker.ConnectionString,
        };
        return new ServiceCollection()
            .AddSingleton<TimeProvider>(new PatientClock())
            .AddSingleton(limits)
            .AddAzureHost(new ConfigurationBuilder().AddInMemoryCollection(settings).Build())
            .BuildServiceProvider();
    }

    /// <summary>Its timers never fire, so a slow emulator does not count as a silent store.</summary>
    private sealed class PatientClock : TimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }
}
