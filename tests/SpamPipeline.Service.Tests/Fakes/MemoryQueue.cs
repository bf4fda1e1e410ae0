using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Tests;

/// <summary>A queue in memory that, like Service Bus, silently drops any id that it has seen.</summary>
internal sealed class MemoryQueue : IMessageQueue
{
    private readonly HashSet<(string, string)> _seen = [];

    public List<(Envelope Message, int Deliveries)> Pending { get; } = [];

    public List<Envelope> DeadLetters { get; } = [];

    public bool DetectsDuplicates { get; set; } = true;

    /// <summary>Runs before and after each message is sent, and may throw.</summary>
    public Action<string> OnSend { get; set; } = _ => { };

    public Task SendAsync(IReadOnlyList<Envelope> messages)
    {
        foreach (var message in messages)
        {
            OnSend(message.Queue);
            if (_seen.Add((message.Queue, message.Id)) || !DetectsDuplicates)
                Pending.Add((message, 0));
            OnSend(message.Queue);
        }

        return Task.CompletedTask;
    }
}
