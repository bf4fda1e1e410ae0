namespace SpamPipeline.Service.Api;

/// <summary>How much work a lane takes on.</summary>
/// <param name="Running">The most requests that run at once.</param>
/// <param name="Waiting">The most that wait for their turn.</param>
/// <param name="WaitingBytes">The most that the waiting requests' bodies hold together.</param>
internal sealed record LaneSize(int Running, int Waiting, long WaitingBytes = 2L * Limits.BodyBytes);

/// <summary>Runs a few requests at once on their own threads, and keeps a bounded number waiting in order.</summary>
internal sealed class Lane(LaneSize size) : IDisposable
{
    private readonly SemaphoreSlim _turns = new(size.Running);
    private readonly Lock _counting = new();
    private int _waiting;
    private long _waitingBytes;

    /// <param name="work">Makes the reply.</param>
    /// <param name="bytes">The memory that the request holds while it waits.</param>
    /// <param name="leaveQueue">Gives up the request's place.</param>
    /// <param name="stopWork">Stops the work once it has started.</param>
    /// <exception cref="BusyException">There is no room to wait.</exception>
    public async Task<T> RunAsync<T>(
        Func<Task<T>> work,
        long bytes,
        CancellationToken leaveQueue,
        CancellationToken stopWork
    )
    {
        if (!await _turns.WaitAsync(TimeSpan.Zero, leaveQueue))
            await WaitForTurnAsync(bytes, leaveQueue);
        try
        {
            return await OwnThreads.RunAsync(work, stopWork);
        }
        finally
        {
            _turns.Release();
        }
    }

    public void Dispose() => _turns.Dispose();

    private async Task WaitForTurnAsync(long bytes, CancellationToken leave)
    {
        lock (_counting)
        {
            if (_waiting >= size.Waiting || _waitingBytes + bytes > size.WaitingBytes)
                throw new BusyException();
            _waiting++;
            _waitingBytes += bytes;
        }

        try
        {
            await _turns.WaitAsync(leave);
        }
        finally
        {
            lock (_counting)
            {
                _waiting--;
                _waitingBytes -= bytes;
            }
        }
    }
}
