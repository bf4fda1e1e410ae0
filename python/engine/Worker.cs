using System.Diagnostics.CodeAnalysis;

namespace SpamPipeline.Engine;

/// <summary>A thread that runs one job at a time, and sleeps between them.</summary>
/// <remarks>
/// The thread pool would queue a call behind long ones, and its stacks are small on some systems.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "A worker lasts as long as the process.")]
internal sealed class Worker
{
    private const int StackBytes = 8 << 20;

    private static readonly Lock IdleLock = new();

    /// <summary>The head of a list through the workers themselves, so that joining it needs no memory.</summary>
    private static Worker? _firstIdle;

    private readonly SemaphoreSlim _hasJob = new(0);
    private (Action Work, Action Then) _job;
    private Worker? _nextIdle;

    private Worker() => new Thread(Serve, StackBytes) { IsBackground = true, Name = "spampipeline" }.UnsafeStart();

    /// <summary>Neither action may throw.</summary>
    /// <param name="work">Starts at once, on a new thread if none is idle.</param>
    /// <param name="then">Runs once the thread can be given its next work.</param>
    public static void Run(Action work, Action then)
    {
        var worker = TakeIdle() ?? new Worker();
        worker._job = (work, then);
        worker._hasJob.Release();
    }

    private static Worker? TakeIdle()
    {
        lock (IdleLock)
        {
            var worker = _firstIdle;
            _firstIdle = worker?._nextIdle;
            return worker;
        }
    }

    private void Serve()
    {
        while (true)
        {
            _hasJob.Wait();
            RunJob();
        }
    }

    private void RunJob()
    {
        var (work, then) = _job;
        _job = default;
        work();
        lock (IdleLock)
            (_nextIdle, _firstIdle) = (_firstIdle, this);
        then();
    }
}
