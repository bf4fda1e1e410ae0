using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Stages;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Hosting;

/// <summary>Takes messages from the local queue to the pipeline. Any number of processes may do so at once.</summary>
internal sealed class QueueWorker(SqliteQueue queue, MessageProcessor processor)
{
    private const int MostLoops = 4;

    /// <summary>Without its context, a loop would go on in the thread pool after its first pause.</summary>
    private const ConfigureAwaitOptions QuietlyOnOwnThread =
        ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext;

    private static readonly TimeSpan IdlePause = TimeSpan.FromMilliseconds(40);

    /// <summary>Works on one subject's messages, or on all, until it is stopped or the store fails.</summary>
    public async Task RunAsync(string? subject, CancellationToken stop)
    {
        using var stopAll = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var loops = new Task[Math.Min(Environment.ProcessorCount, MostLoops)];
        for (var i = 0; i < loops.Length; i++)
            loops[i] = OwnThreads.RunAsync(() => LoopAsync(subject, stopAll));
        await Task.WhenAll(loops);
    }

    /// <summary>Works until no message is due.</summary>
    public async Task DrainAsync(string? subject = null)
    {
        while (await WorkOnOneAsync(subject)) { }
    }

    /// <summary>A loop that fails stops the others too.</summary>
    private async Task LoopAsync(string? subject, CancellationTokenSource stopAll)
    {
        try
        {
            while (!stopAll.IsCancellationRequested)
            {
                var worked = await WorkOnOneAsync(subject);
                if (!worked)
                    await Task.Delay(IdlePause, stopAll.Token).ConfigureAwait(QuietlyOnOwnThread);
            }
        }
        finally
        {
            await stopAll.CancelAsync();
        }
    }

    /// <summary>Says whether a message was due.</summary>
    private async Task<bool> WorkOnOneAsync(string? subject)
    {
        using var lease = queue.Receive(Queues.Stages, subject);
        if (lease is null)
            return false;
        await HandleAsync(lease);
        return true;
    }

    private async Task HandleAsync(SqliteQueue.Lease lease)
    {
        if (lease.Delivery > Queues.MaxDeliveries)
        {
            const string Cause = "The process stopped each time it handled this message.";
            await processor.RecordDeadLetterAsync(lease.Queue, lease.Body, Cause);
            lease.Fail(Cause);
            return;
        }

        try
        {
            await processor.ProcessAsync(lease.Queue, lease.Body, lease.Delivery);
        }
        catch (DiskFullException)
        {
            lease.Postpone();
            throw;
        }
        catch (Exception error)
        {
            lease.Fail(error.Message);
            return;
        }

        lease.Complete();
    }
}
