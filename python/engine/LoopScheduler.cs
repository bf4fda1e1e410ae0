namespace SpamPipeline.Engine;

/// <summary>Runs Core's parallel loops on workers.</summary>
/// <remarks>
/// The thread pool ends the process when the system refuses it a thread, as under a limit on memory. Here a task that
/// gets no thread is left to the loop's own, which runs it when it comes to wait for it.
/// </remarks>
internal sealed class LoopScheduler : TaskScheduler
{
    /// <summary>More than one, since a task queues its successor before it gives up its own thread.</summary>
    private const int WorkersPerProcessor = 2;

    private static readonly LoopScheduler Instance = new();

    private int _busyWorkers;

    public override int MaximumConcurrencyLevel => Environment.ProcessorCount;

    /// <summary>Until the scope ends, this thread's loops run here, and the token stops them.</summary>
    public static Cancellation.Scope Enter(CancellationToken token) => Cancellation.Observe(Instance, token);

    protected override void QueueTask(Task task)
    {
        var hasRoom = Interlocked.Increment(ref _busyWorkers) <= WorkersPerProcessor * MaximumConcurrencyLevel;
        if (!hasRoom || !TryStart(task))
            Release();
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => [];

    private bool TryStart(Task task)
    {
        try
        {
            Worker.Run(() => TryExecuteTask(task), then: Release);
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    private void Release() => Interlocked.Decrement(ref _busyWorkers);
}
