using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>A digest on its way to the webhook.</summary>
/// <param name="Id">The digest's id, which sorts by time.</param>
/// <param name="NextAttemptAt">When it is due.</param>
/// <param name="ExpiresAt">When the row goes, sent or not.</param>
/// <param name="Digest">Null once sent or retracted. The row stays, so that a repeated check does not add it.</param>
/// <param name="Attempts">How often a process has begun to send it.</param>
internal sealed record PendingDigest(
    string Id,
    DateTimeOffset NextAttemptAt,
    DateTimeOffset ExpiresAt,
    Digest? Digest = null,
    int Attempts = 0
)
{
    public bool IsDue(DateTimeOffset now) => Digest is not null && NextAttemptAt <= now;
}

/// <summary>The digests that wait for the webhook, a row each. Any number of processes may use it at once.</summary>
internal sealed class DigestOutbox(Documents documents, WebhookSettings settings, TimeProvider clock)
{
    public const int MostWaiting = 500;

    private const string Partition = "digests";

    /// <summary>Long enough to mend a receiver after a weekend.</summary>
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(3);
    private static readonly TimeSpan LifetimeOnceSent = TimeSpan.FromHours(1);

    /// <summary>It outlasts a request, so no second process sends a digest that is on its way.</summary>
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    private static readonly TimeSpan SenderRenewsAfter = TimeSpan.FromHours(1);
    private static readonly TimeSpan SenderIsGoneAfter = TimeSpan.FromDays(1);
    private static readonly RowKey SenderKey = new(Table.Ledgers, "webhook", "sender");

    /// <summary>Whether this process has left a digest here.</summary>
    public bool WasAddedTo { get; private set; }

    /// <summary>Keeps the digests if this process, or another on the same store, has a webhook.</summary>
    public async Task AddAsync(IEnumerable<Digest> digests)
    {
        var now = clock.GetUtcNow();
        if (!settings.IsSet && !await HasSenderAsync(now))
            return;
        foreach (var digest in digests)
            await documents.TryAddAsync(Key(digest.Id), new PendingDigest(digest.Id, now, now + Lifetime, digest));
        WasAddedTo = true;
    }

    /// <summary>Nobody should be called to the alerts of a calibration that no longer counts.</summary>
    public async Task RetractAsync(string device, string calibrationId)
    {
        foreach (var pending in await WaitingOfAsync(device))
        {
            if (pending.Digest!.CalibrationId != calibrationId)
                continue;
            await documents.UpdateAsync<PendingDigest>(Key(pending.Id), row =>
                row?.Digest is { Opened: > 0 } digest ? row with { Digest = digest.WithoutOpened() } : null
            );
        }
    }

    public async Task RemoveAllAsync(string device)
    {
        foreach (var pending in await WaitingOfAsync(device))
            await documents.DeleteAsync(Key(pending.Id));
    }

    /// <summary>Tells processes without the setting, such as a single command, that digests are wanted.</summary>
    public Task AnnounceSenderAsync()
    {
        var now = clock.GetUtcNow();
        return documents.UpdateAsync<Sender>(SenderKey, last =>
            now - last?.SeenAt < SenderRenewsAfter ? null : new Sender(now)
        );
    }

    /// <summary>Removes what has expired, and the oldest of too many.</summary>
    /// <returns>The digests that still wait, from the oldest, and how many were given up unsent.</returns>
    public async Task<(List<PendingDigest> Waiting, int GivenUp)> TrimAsync()
    {
        var now = clock.GetUtcNow();
        var rows = await documents.ListAsync<PendingDigest>(Table.Ledgers, Partition);
        var expired = rows.Where(row => row.ExpiresAt <= now).ToList();
        var waiting = rows.Where(row => row.ExpiresAt > now && row.Digest is not null)
            .OrderBy(row => row.Digest!.DetectedAt)
            .ToList();
        var removed = expired.Concat(waiting.SkipLast(MostWaiting)).ToList();
        foreach (var row in removed)
            await documents.DeleteAsync(Key(row.Id));
        return ([.. waiting.TakeLast(MostWaiting)], removed.Count(row => row.Digest is not null));
    }

    /// <summary>Schedules the next attempt before this one is made, so that a crash counts as a failure.</summary>
    /// <returns>The digest as it is now, or null if another process got there first.</returns>
    public async Task<Digest?> TryBeginAttemptAsync(string id)
    {
        var now = clock.GetUtcNow();
        PendingDigest? begun = null;
        PendingDigest? Begin(PendingDigest? row) =>
            row?.IsDue(now) == true
                ? row with
                {
                    Attempts = row.Attempts + 1,
                    NextAttemptAt = now + PauseAfter(row.Attempts),
                }
                : null;
        await documents.UpdateAsync<PendingDigest>(Key(id), row => begun = Begin(row));
        return begun?.Digest;
    }

    /// <summary>Waits as long as the receiver asks, up to the longest pause.</summary>
    public Task PostponeAsync(string id, TimeSpan pause)
    {
        var until = clock.GetUtcNow() + (pause < LongestPause ? pause : LongestPause);
        return documents.UpdateAsync<PendingDigest>(Key(id), row =>
            row?.NextAttemptAt < until ? row with { NextAttemptAt = until } : null
        );
    }

    public Task MarkSentAsync(string id)
    {
        var now = clock.GetUtcNow();
        return documents.PutAsync(Key(id), new PendingDigest(id, now, now + LifetimeOnceSent));
    }

    private static TimeSpan PauseAfter(int earlierAttempts)
    {
        var doubled = FirstPause.TotalSeconds * Math.Pow(2, earlierAttempts);
        return TimeSpan.FromSeconds(Math.Min(doubled, LongestPause.TotalSeconds));
    }

    private static RowKey Key(string id) => new(Table.Ledgers, Partition, id);

    private async Task<IEnumerable<PendingDigest>> WaitingOfAsync(string device) =>
        (await documents.ListAsync<PendingDigest>(Table.Ledgers, Partition)).Where(row => row.Digest?.Device == device);

    private async Task<bool> HasSenderAsync(DateTimeOffset now)
    {
        var sender = await documents.GetAsync<Sender>(SenderKey);
        return now - sender?.SeenAt < SenderIsGoneAfter;
    }

    private sealed record Sender(DateTimeOffset SeenAt);
}
