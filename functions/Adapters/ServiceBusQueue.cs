using System.Collections.Concurrent;
using Azure.Messaging.ServiceBus;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Functions.Adapters;

/// <summary>Sends in batches that the namespace can take. The client owns the senders and closes them.</summary>
internal sealed class ServiceBusQueue(ServiceBusClient client) : IMessageQueue, IHealthProbe
{
    /// <summary>A Standard namespace has 1,000 credits a second, one for each message sent or received.</summary>
    private const int LargestBatch = 250;

    /// <summary>In a round the client tries four times, 10 s apart, so three rounds fit in a request's 230 s.</summary>
    private const int MostRoundsWhenThrottled = 3;

    private readonly ConcurrentDictionary<string, Lazy<ServiceBusSender>> _senders = new();

    public string Part => "queue";

    /// <summary>A batch needs an open link to its queue. Nothing is sent.</summary>
    public async Task CheckAsync()
    {
        using var batch = await Sender(Queues.Jobs).CreateMessageBatchAsync();
    }

    public async Task SendAsync(IReadOnlyList<Envelope> messages)
    {
        foreach (var queue in messages.GroupBy(message => message.Queue, Message))
            await SendInBatchesAsync(queue.Key, new Queue<ServiceBusMessage>(queue));
    }

    private static ServiceBusMessage Message(Envelope envelope)
    {
        var message = new ServiceBusMessage(envelope.Body)
        {
            MessageId = envelope.Id,
            Subject = envelope.Subject,
            ContentType = envelope.ContentType,
        };
        if (envelope.NotBefore is { } time)
            message.ScheduledEnqueueTime = time;
        return message;
    }

    /// <summary>Waits out throttling. Duplicate detection drops any message that had arrived after all.</summary>
    private static async Task SendPatientlyAsync(ServiceBusSender sender, ServiceBusMessageBatch batch)
    {
        for (var round = 1; ; round++)
        {
            try
            {
                await sender.SendMessagesAsync(batch);
                return;
            }
            catch (ServiceBusException error)
                when (error.Reason == ServiceBusFailureReason.ServiceBusy && round < MostRoundsWhenThrottled)
            {
                // The client pauses by itself before its next try.
            }
        }
    }

    private async Task SendInBatchesAsync(string queue, Queue<ServiceBusMessage> waiting)
    {
        var sender = Sender(queue);
        while (waiting.Count > 0)
        {
            using var batch = await sender.CreateMessageBatchAsync();
            while (batch.Count < LargestBatch && waiting.TryPeek(out var next) && batch.TryAddMessage(next))
                waiting.Dequeue();
            if (batch.Count == 0)
            {
                throw new InvalidDataException(
                    $"The message {waiting.Peek().MessageId} is larger than "
                        + $"the {batch.MaxSizeInBytes} bytes that {queue} accepts."
                );
            }

            await SendPatientlyAsync(sender, batch);
        }
    }

    private ServiceBusSender Sender(string queue) =>
        _senders.GetOrAdd(queue, name => new Lazy<ServiceBusSender>(() => client.CreateSender(name))).Value;
}
