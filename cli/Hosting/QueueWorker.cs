using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Stages;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Hosting;

/// <summary>Takes messages from the local queue to the pipeline. Any number of processes may do so at once.</summary>
internal sealed class QueueWorker(SqliteQueue queue, MessageProcessor processor)
{
    private static readonly TimeSpan IdlePause = TimeSpan.FromMilliseconds(40);

    /// <summary>Works on one subject's messages, or on all, until it is stopped or the store fails.</summary>
    public async Task RunAsync(string? subject, CancellationToken stop)
    {
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(stop);
        await Task.WhenAll(
            Enumerable
                .Range(0, Math.Min(Environment.ProcessorCount, 4))
                .Select(_ => Task.Run(LoopAsync, CancellationToken.None))
        );

        async Task LoopAsync()
        {
            try
            {
                while (!failed.IsCancellationRequested)
                {
                    if (!await WorkOnOneAsync(subject))
                    {
                        await Task.Delay(IdlePause, failed.Token)
                            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                    }
                }
            }
            finally
            {
                await failed.CancelAsync();
            }
        }
    }

    /// <summary>Works until no message is due.</summary>
    public async Task DrainAsync(string? subject = null)
    {
        while (await WorkOnOneAsync(subject)) { }
    }

    private async Task<bool> WorkOnOneAsync(string? subject)
    {
        using var lease = queue.Receive(Queues.Stages, subject);
        if (lease is null)
            return false;
        if (lease.Delivery > Queues.MaxDeliveries)
        {
            const string Cause = "The process stopped each time it handled this message.";
            await processor.RecordDeadLetterAsync(lease.Queue, lease.Body, Cause);
            lease.Fail(Cause);
            return true;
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
            return true;
        }

        lease.Complete();
        return true;
    }
}
