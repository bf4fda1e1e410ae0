using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Drift.Webhook;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Takes digests from their outbox to the webhook. A timer runs it, apart from any calibration, so that no calibration
/// waits for a receiver.
/// </summary>
internal sealed partial class DigestSender(
    DigestOutbox outbox,
    WebhookSettings settings,
    WebhookClient client,
    TimeProvider clock,
    ILogger<DigestSender> log
)
{
    private const int MostInOneRun = 100;

    private bool _hasLoggedBadSettings;

    /// <summary>Sends what is due, and stops at the first failure.</summary>
    /// <returns>What went wrong, in words that hold neither the address nor the secret; null if nothing did.</returns>
    public async Task<string?> SendDueAsync()
    {
        var (waiting, givenUp) = await outbox.TrimAsync();
        if (givenUp > 0)
            LogGivenUp(givenUp);
        if (!settings.IsSet)
            return null;

        await outbox.AnnounceSenderAsync();
        try
        {
            return await SendAsync(settings.Target(), waiting);
        }
        catch (InvalidInputException badSettings)
        {
            if (!Interlocked.Exchange(ref _hasLoggedBadSettings, true))
                LogBadSettings(badSettings.Message);
            return badSettings.Message;
        }
    }

    private async Task<string?> SendAsync(WebhookTarget target, List<PendingDigest> waiting)
    {
        var now = clock.GetUtcNow();

        // Digests that the receiver keeps refusing must not stand in the way of new ones.
        var due = waiting.Where(row => row.IsDue(now)).OrderBy(row => row.Attempts > 0);
        foreach (var pending in due.Take(MostInOneRun))
        {
            if (await outbox.TryBeginAttemptAsync(pending.Id) is not { } digest)
                continue;
            if (await client.PostAsync(target, digest.ToMessage(target.Format)) is { } failure)
            {
                LogFailed(pending.Id, failure.Cause);
                if (failure.RetryAfter is { } pause)
                    await outbox.PostponeAsync(pending.Id, pause);
                return failure.Cause;
            }

            await outbox.MarkSentAsync(pending.Id);
        }

        return null;
    }

    [LoggerMessage(LogLevel.Warning, "The digest {Digest} was not delivered, and will be tried again. {Cause}")]
    private partial void LogFailed(string digest, string cause);

    [LoggerMessage(LogLevel.Error, "No digest can be sent. {Cause}")]
    private partial void LogBadSettings(string cause);

    [LoggerMessage(LogLevel.Error, "{Count} digests were given up unsent. Their alerts are still listed and queued")]
    private partial void LogGivenUp(int count);
}
