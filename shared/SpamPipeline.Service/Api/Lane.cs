using System.Threading.RateLimiting;

namespace SpamPipeline.Service.Api;

/// <summary>How much work a lane takes on.</summary>
/// <param name="Running">The most requests that run at once.</param>
/// <param name="Waiting">The most that wait for their turn.</param>
/// <param name="WaitingBytes">The most that the waiting requests' bodies hold together.</param>
internal sealed record LaneSize(int Running, int Waiting, int WaitingBytes = 2 * Limits.BodyBytes);

/// <summary>Runs a few requests at once on their own threads, and keeps a bounded number waiting in order.</summary>
internal sealed class Lane(LaneSize size) : IDisposable
{
    private readonly ConcurrencyLimiter _turns = new(new() { PermitLimit = size.Running, QueueLimit = size.Waiting });
    private readonly ConcurrencyLimiter _waitingBytes = new(new() { PermitLimit = size.WaitingBytes });

    /// <param name="work">Makes the reply.</param>
    /// <param name="bytes">The memory that the request holds while it waits.</param>
    /// <param name="leaveQueue">Gives up the request's place.</param>
    /// <param name="stopWork">Stops the work once it has started.</param>
    /// <exception cref="BusyException">There is no room to wait.</exception>
    public async Task<T> RunAsync<T>(
        Func<Task<T>> work,
        int bytes,
        CancellationToken leaveQueue,
        CancellationToken stopWork
    )
    {
        using var atOnce = _turns.AttemptAcquire();
        using var turn = atOnce.IsAcquired ? null : await WaitForTurnAsync(bytes, leaveQueue);
        return await OwnThreads.RunAsync(work, stopWork);
    }

    public void Dispose()
    {
        _turns.Dispose();
        _waitingBytes.Dispose();
    }

    private static RateLimitLease Granted(RateLimitLease lease) => lease.IsAcquired ? lease : throw new BusyException();

    private async Task<RateLimitLease> WaitForTurnAsync(int bytes, CancellationToken leave)
    {
        using var room =
            bytes <= size.WaitingBytes ? Granted(_waitingBytes.AttemptAcquire(bytes)) : throw new BusyException();
        return Granted(await _turns.AcquireAsync(cancellationToken: leave));
    }
}
