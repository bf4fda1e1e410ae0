using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Backends.Ibm;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Hosting;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Stages;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Testing;

/// <summary>One of several hosts on a store, a queue and a clock, with caches of its own.</summary>
internal sealed class TestHost : IDisposable
{
    private readonly ServiceProvider _services;
    private readonly SharedQueue _queue;

    public TestHost(IStore store, FakeTimeProvider? clock = null, SharedQueue? queue = null)
    {
        Store = new TroubledStore(store);
        Clock = clock ?? new FakeTimeProvider(new DateTimeOffset(2027, 1, 4, 0, 0, 0, TimeSpan.Zero));
        _queue = queue ?? new SharedQueue();
        _services = new ServiceCollection()
            .AddSingleton<TimeProvider>(Clock)
            .AddSingleton(LoadLimits.Off)
            .AddSingleton(new IbmAccount(_ => null))
            .AddSingleton(new WebhookSettings(_ => null))
            .AddSpamPipeline()
            .AddSingleton<IStore>(Store)
            .AddSingleton<IMessageQueue>(_queue)
            .BuildServiceProvider();
        Api = ApiClient.Over(Get<HttpApi>());
    }

    public TroubledStore Store { get; }

    public FakeTimeProvider Clock { get; }

    public ApiClient Api { get; }

    public IReadOnlyList<Envelope> Events => _queue.Events;

    public TestHost Beside(IStore store) => new(store, Clock, _queue);

    public T Get<T>()
        where T : notnull => _services.GetRequiredService<T>();

    /// <summary>Handles the stages' messages. One whose handler dies stays in the queue.</summary>
    public async Task DrainAsync()
    {
        while (_queue.Stages is [var message, ..])
        {
            await Get<MessageProcessor>().ProcessAsync(message.Queue, message.Body, 1);
            _queue.Stages.Remove(message);
        }
    }

    public void Dispose() => _services.Dispose();

    internal sealed class SharedQueue : IMessageQueue
    {
        public List<Envelope> Stages { get; } = [];

        public List<Envelope> Events { get; } = [];

        public Task SendAsync(IReadOnlyList<Envelope> messages)
        {
            foreach (var message in messages)
                (message.Queue == Queues.DriftAlerts ? Events : Stages).Add(message);
            return Task.CompletedTask;
        }
    }
}
