using System.Text.Json;
using Microsoft.Extensions.Logging;

namespace SpamPipeline.Service;

/// <summary>One stage of a sweep. Handling a message twice, late or after a crash has the effect of handling it once.</summary>
internal interface IStage
{
    string Queue { get; }

    Task HandleAsync(StageMessage message);

    /// <summary>Lets the sweep go on, or end, without the work of a message that will not be tried again.</summary>
    Task GiveUpAsync(StageMessage message, string cause);
}

/// <summary>What a host calls for each message that it receives.</summary>
internal sealed partial class MessageProcessor(IEnumerable<IStage> stages, SweepStore sweeps, TimeProvider clock, ILogger<MessageProcessor> log)
{
    private readonly Dictionary<string, IStage> _stages = stages.ToDictionary(stage => stage.Queue);

    /// <summary>Handles a message, or throws so that the queue delivers it again or, the last time, sets it aside.</summary>
    public async Task ProcessAsync(string queue, string body, int delivery)
    {
        try
        {
            await _stages[queue].HandleAsync(StageMessage.Read(body));
        }
        catch (Exception error)
        {
            LogFailed(error, queue, delivery, Queues.MaxDeliveries);
            if (delivery >= Queues.MaxDeliveries)
                await RecordDeadLetterAsync(queue, body, error.Message);
            throw;
        }
    }

    /// <summary>Shows a dead letter in its sweep's status, and lets the rest of the sweep finish.</summary>
    public async Task RecordDeadLetterAsync(string queue, string body, string cause)
    {
        StageMessage message;
        try
        {
            message = StageMessage.Read(body);
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            return;
        }

        if (await sweeps.FindAsync(message.SweepId) is null)
            return;
        await sweeps.AddDeadLetterAsync(message.SweepId, new DeadLetter(queue, message.To(queue, message.Index).Id, cause, clock.GetUtcNow()));
        await _stages[queue].GiveUpAsync(message, cause);
    }

    [LoggerMessage(LogLevel.Warning, "A message on {Queue} failed on delivery {Delivery} of {MaxDeliveries}")]
    private partial void LogFailed(Exception error, string queue, int delivery, int maxDeliveries);
}
