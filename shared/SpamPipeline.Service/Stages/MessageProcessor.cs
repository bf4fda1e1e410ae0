using System.Text.Json;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>What a host calls for each message that it receives.</summary>
internal sealed class MessageProcessor(
    IEnumerable<IStage> stages,
    SweepStore sweeps,
    Telemetry telemetry,
    TimeProvider clock
)
{
    private readonly Dictionary<string, IStage> _stages = stages.ToDictionary(stage => stage.Queue);

    /// <summary>
    /// Handles a message, or throws so that the queue delivers it again or, the last time, sets it aside.
    /// </summary>
    public async Task ProcessAsync(string queue, string body, int delivery)
    {
        try
        {
            var message = StageMessage.Read(body);
            await telemetry.ObserveAsync(queue, message, () => _stages[queue].HandleAsync(message));
        }
        catch (Exception error) when (IsDeadLetter(delivery, error))
        {
            await RecordDeadLetterAsync(queue, body, error.Message);
            throw;
        }
    }

    /// <summary>Shows a dead letter in its sweep's status, and lets the rest of the sweep finish.</summary>
    public async Task RecordDeadLetterAsync(string queue, string body, string cause)
    {
        var message = TryRead(body);
        telemetry.DeadLetter(queue, message?.SweepId, cause);
        if (message is null || await sweeps.FindAsync(message.SweepId) is null)
            return;
        var messageId = message.To(queue, message.Index).Id;
        await sweeps.AddDeadLetterAsync(message.SweepId, new DeadLetter(queue, messageId, cause, clock.GetUtcNow()));
        await _stages[queue].GiveUpAsync(message, cause);
    }

    /// <summary>A full disk is no fault of the message, however often it is met.</summary>
    private static bool IsDeadLetter(int delivery, Exception error) =>
        delivery >= Queues.MaxDeliveries && error is not DiskFullException;

    private static StageMessage? TryRead(string body)
    {
        try
        {
            return StageMessage.Read(body);
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            return null;
        }
    }
}
