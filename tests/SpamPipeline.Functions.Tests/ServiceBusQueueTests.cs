using System.Reflection;
using Azure.Messaging.ServiceBus;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Functions.Tests;

public sealed class ServiceBusQueueTests : IDisposable
{
    private readonly AmqpBroker _broker = new();

    public void Dispose() => _broker.Dispose();

    [Fact]
    public async Task A_repeat_is_dropped_by_its_id_but_the_next_poll_is_scheduled()
    {
        var (poll, time) = (
            new StageMessage(Keys.Id(DateTimeOffset.UtcNow, ""), 0, StageMessage.NewChain()),
            new DateTimeOffset(2030, 1, 2, 3, 4, 5, TimeSpan.Zero)
        );
        await SendAsync(poll.To(Queues.Jobs), poll.To(Queues.Calibrations));
        await SendAsync(poll.To(Queues.Jobs), poll.To(Queues.Jobs, 1, time));

        Assert.Equal(
            [("jobs", 0, null), ("calibrations", 0, null), ("jobs", 1, time.UtcDateTime)],
            _broker.Messages.Select(message =>
                (message.Queue, StageMessage.Read(message.Body).Index, message.Scheduled)
            )
        );
        Assert.All(_broker.Messages, message =>
            Assert.True(message.Id.Length <= 128 && message.Subject == poll.SweepId)
        );
    }

    [Fact]
    public async Task A_fan_out_past_the_size_limit_goes_in_several_batches()
    {
        var body = new string('x', 4000);
        Envelope[] messages = [.. Enumerable.Range(0, 200).Select(id => new Envelope(Queues.Jobs, $"{id}", "s", body))];
        await SendAsync(messages);
        Assert.Equal(
            messages.Select(message => (message.Id, message.Body)),
            _broker.Messages.Select(message => (message.Id, message.Body))
        );
        Assert.InRange(_broker.Transfers.Count, 2, 10);
        Assert.All(_broker.Transfers, size => Assert.InRange(size, 1, AmqpBroker.LargestTransfer));
    }

    [Fact]
    public async Task A_fan_out_past_a_seconds_credits_arrives_whole_though_throttling_outlasts_the_clients_retries()
    {
        _broker.RefusalsPerSecond = 6;
        var messages = new StageMessage("sweep").ToEach(Queues.PairCircuits, 2500);
        await SendAsync(messages);
        Assert.Equal(messages.Select(message => message.Id), _broker.Messages.Select(message => message.Id));
        Assert.Equal(12, _broker.Refusals);
    }

    [Fact]
    public async Task Throttling_that_never_ends_is_an_error()
    {
        _broker.RefusalsPerSecond = int.MaxValue;
        var messages = new StageMessage("sweep").ToEach(Queues.PairCircuits, 1001);
        var error = await Assert.ThrowsAsync<ServiceBusException>(() => SendAsync(messages));
        Assert.Equal(ServiceBusFailureReason.ServiceBusy, error.Reason);
    }

    [Fact]
    public async Task A_message_that_can_never_fit_is_an_error() =>
        Assert.Contains(
            "larger than",
            (
                await Assert.ThrowsAsync<InvalidDataException>(() =>
                    SendAsync(new Envelope(Queues.Jobs, "id", "sweep", new string('x', 300_000)))
                )
            ).Message
        );

    private async Task SendAsync(params Envelope[] messages)
    {
        var options = new ServiceBusClientOptions { RetryOptions = { CustomRetryPolicy = new NoWaiting() } };
        await using var client = new ServiceBusClient(_broker.ConnectionString, options);
        await new ServiceBusQueue(client).SendAsync(messages);
    }

    /// <summary>The client's default three retries, without its pauses.</summary>
    private sealed class NoWaiting : ServiceBusRetryPolicy
    {
        // The client's 10 s pause after throttling has no public setting.
        public NoWaiting() =>
            typeof(ServiceBusRetryPolicy)
                .GetProperty("ServerBusyBaseSleepTime", BindingFlags.Instance | BindingFlags.NonPublic)!
                .SetValue(this, TimeSpan.Zero);

        public override TimeSpan CalculateTryTimeout(int attemptCount) => Defaults.TryTimeout;

        public override TimeSpan? CalculateRetryDelay(Exception lastException, int attemptCount) =>
            attemptCount <= Defaults.MaxRetries ? TimeSpan.Zero : null;

        private static ServiceBusRetryOptions Defaults { get; } = new();
    }
}
