namespace SpamPipeline.Service.Messaging;

internal static class Queues
{
    public const string PairCircuits = "pair-circuits";
    public const string Jobs = "jobs";
    public const string PairResults = "pair-results";
    public const string Calibrations = "calibrations";

    /// <summary>For the user's own consumers.</summary>
    public const string DriftAlerts = "drift-alerts";

    /// <summary>After this many failed deliveries a message is a dead letter.</summary>
    public const int MaxDeliveries = 5;

    /// <summary>The queues that the pipeline itself consumes.</summary>
    public static IReadOnlyList<string> Stages { get; } = [PairCircuits, Jobs, PairResults, Calibrations];

    /// <summary>The pause after a failed delivery: 1, 2, 4 and 8 seconds.</summary>
    public static TimeSpan BackOff(int delivery) =>
        TimeSpan.FromSeconds(1 << Math.Clamp(delivery - 1, 0, MaxDeliveries));
}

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
