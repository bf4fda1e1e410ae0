using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>
/// Keeps to IBM's five submissions a minute. The record is in the store, since every instance shares the one account.
/// </summary>
internal sealed class SubmissionLimiter(Documents documents, TimeProvider clock)
{
    private const int Submissions = 5;

    /// <summary>A little over a minute, for clocks that differ and requests that take time.</summary>
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(65);

    private static readonly RowKey Ledger = new(Table.Ledgers, "submissions", BackendNames.Ibm);

    /// <returns>Null if a submission may go now, or else how long to wait.</returns>
    public async Task<TimeSpan?> TakeAsync()
    {
        TimeSpan? wait = null;
        await documents.UpdateAsync<DateTimeOffset[]>(Ledger, times =>
        {
            var now = clock.GetUtcNow();
            DateTimeOffset[] recent = [.. (times ?? []).Where(time => now - time < Window)];
            wait = recent.Length < Submissions ? null : recent.Min() + Window - now;
            return wait is null ? [.. recent, now] : null;
        });
        return wait;
    }
}
