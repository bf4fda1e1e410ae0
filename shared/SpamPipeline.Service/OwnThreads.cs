namespace SpamPipeline.Service;

/// <summary>
/// Runs one long piece of work outside the thread pool, which is left to light requests. The work stays outside after
/// each await, and in Core's parallel loops.
/// </summary>
internal sealed class OwnThreads : TaskScheduler
{
    /// <summary>A thread outlasts a short await, so that a new one is not started after each.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(200);

    [ThreadStatic]
    private static OwnThreads? _ownerOfThread;

    private readonly Queue<Task> _tasks = new();
    private int _threads;
    private int _idleThreads;

    private OwnThreads() { }

    public override int MaximumConcurrencyLevel => Environment.ProcessorCount;

    public static Task RunAsync(Func<Task> work) => new OwnThreads().Start(work, CancellationToken.None).Unwrap();

    /// <summary>The token stops Core's long loops.</summary>
    public static Task<T> RunAsync<T>(Func<Task<T>> work, CancellationToken stop) =>
        new OwnThreads().Start(work, stop).Unwrap();

    protected override void QueueTask(Task task)
    {
        lock (_tasks)
        {
            _tasks.Enqueue(task);
            Monitor.Pulse(_tasks);
            var needsThread = _tasks.Count > _idleThreads && _threads < MaximumConcurrencyLevel;
            if (!needsThread)
                return;
            new Thread(Work) { IsBackground = true, Name = "Heavy work" }.UnsafeStart();
            _threads++;
        }
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        _ownerOfThread == this && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks()
    {
        lock (_tasks)
            return [.. _tasks];
    }

    private Task<T> Start<T>(Func<T> work, CancellationToken stop)
    {
        // The work takes the scope with it, as it does any ambient value.
        using var scope = Cancellation.Observe(loopScheduler: this, stop);
        return Task.Factory.StartNew(work, stop, TaskCreationOptions.DenyChildAttach, this);
    }

    private void Work()
    {
        _ownerOfThread = this;
        while (NextOrRetire() is { } task)
            TryExecuteTask(task);
    }

    private Task? NextOrRetire()
    {
        lock (_tasks)
        {
            if (_tasks.Count == 0)
            {
                _idleThreads++;
                Monitor.Wait(_tasks, Linger);
                _idleThreads--;
            }

            if (_tasks.TryDequeue(out var task))
                return task;
            _threads--;
            return null;
        }
    }
}
