using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Backends.Ibm;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Hosting;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Stages;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Tests;

/// <summary>The whole service in memory, on a fake clock. Nothing happens until a test delivers the messages.</summary>
internal sealed class Pipeline : IDisposable
{
    public const string Line = """
        "qubitCount":3,"couplings":[[0,1],[1,2]],"twoQubitGate":"cz"
        """;

    private readonly ServiceProvider _services;

    public Pipeline(Action<IServiceCollection>? configure = null)
    {
        var services = new ServiceCollection()
            .AddSingleton<TimeProvider>(Clock)
            .AddSingleton(new IbmAccount(_ => null))
            .AddSingleton(LoadLimits.Off) // The fakes are for one thread.
            .AddSingleton(new WebhookSettings(_ => null))
            .AddSpamPipeline()
            .AddSingleton<IStore>(Store)
            .AddSingleton<IMessageQueue>(Queue);
        configure?.Invoke(services);
        _services = services.BuildServiceProvider();
    }

    public FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2026, 3, 1, 0, 0, 0, TimeSpan.Zero));

    public MemoryStore Store { get; } = new();

    public MemoryQueue Queue { get; } = new();

    public ApiClient Api => field ??= ApiClient.Over(Get<HttpApi>());

    public T Get<T>()
        where T : notnull => _services.GetRequiredService<T>();

    public async Task<string> StartAsync(object? settings = null) =>
        (await Api.PostAsync("devices/lab/sweeps", settings)).Text("id");

    /// <summary>Runs a sweep of the device "lab" to its end, and returns its status.</summary>
    public async Task<JsonNode> SweepAsync(object? settings = null)
    {
        var id = await StartAsync(settings);
        await DrainAsync();
        return await Api.GetAsync($"sweeps/{id}");
    }

    public Task<JsonNode> LatestAsync() => Api.GetAsync("devices/lab/calibrations/latest");

    /// <summary>
    /// Delivers messages until none is left, moving the clock on to delayed ones. With chaos they are also reordered,
    /// repeated and delayed.
    /// </summary>
    public async Task DrainAsync(Random? chaos = null, int most = 20_000)
    {
        for (var step = 0; step < most; step++)
        {
            var waiting = Queue.Pending.Where(entry => Queues.Stages.Contains(entry.Message.Queue)).ToList();
            if (waiting.Count == 0)
                return;
            var next = chaos is null
                ? waiting.MinBy(entry => entry.Message.NotBefore ?? default)
                : waiting[chaos.Next(waiting.Count)];
            if (next.Message.NotBefore > Clock.GetUtcNow())
                Clock.SetUtcNow(next.Message.NotBefore.Value);
            Clock.Advance(TimeSpan.FromSeconds(chaos?.Next(20) ?? 0));
            if (chaos?.Next(4) != 0)
                Queue.Pending.Remove(next);
            await DeliverAsync(next.Message, next.Deliveries + 1);
        }
    }

    public void Dispose() => _services.Dispose();

    private async Task DeliverAsync(Envelope message, int delivery)
    {
        try
        {
            await Get<MessageProcessor>().ProcessAsync(message.Queue, message.Body, delivery);
        }
        catch (Exception)
        {
            if (delivery < Queues.MaxDeliveries)
                Queue.Pending.Add((message, delivery));
            else
                Queue.DeadLetters.Add(message);
        }
    }
}
