namespace SpamPipeline.Service.Messaging;

/// <summary>A message to send.</summary>
/// <param name="Queue">One of <see cref="Queues"/>.</param>
/// <param name="Id">A queue may drop a message whose id it has seen lately.</param>
/// <param name="Subject">The sweep or device that it is about.</param>
/// <param name="Body">JSON.</param>
/// <param name="NotBefore">The earliest delivery.</param>
/// <param name="ContentType">Which kind of JSON.</param>
internal sealed record Envelope(
    string Queue,
    string Id,
    string Subject,
    string Body,
    DateTimeOffset? NotBefore = null,
    string ContentType = "application/json"
);

/// <summary>Delivers each message at least once, in any order.</summary>
internal interface IMessageQueue
{
    /// <summary>A crash may leave some of the messages sent.</summary>
    Task SendAsync(IReadOnlyList<Envelope> messages);
}
