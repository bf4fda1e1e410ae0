using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Cli.Hosting;

/// <summary>Keeps the server's worker and timers going, through a full disk or any other passing fault.</summary>
internal sealed partial class BackgroundWork(
    Database database,
    QueueWorker worker,
    Scheduler scheduler,
    StallWatch stalls,
    DriftMonitor drift,
    Housekeeper housekeeper,
    DigestSender digests,
    ILogger<BackgroundWork> log
) : BackgroundService
{
    private static readonly TimeSpan ShortPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DigestPause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongPause = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RetentionPause = TimeSpan.FromHours(1);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        database.File.IsReadOnly ? Task.CompletedTask : RepeatAllAsync(stoppingToken);

    private Task RepeatAllAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            RepeatAsync(() => worker.RunAsync(subject: null, stoppingToken), ShortPause, stoppingToken),
            RepeatAsync(scheduler.StartDueAsync, ShortPause, stoppingToken),
            RepeatAsync(digests.SendDueAsync, DigestPause, stoppingToken),
            RepeatAsync(drift.CheckAllAsync, LongPause, stoppingToken),
            RepeatAsync(housekeeper.FinishInterruptedAsync, LongPause, stoppingToken),
            RepeatAsync(housekeeper.ApplyRetentionAsync, RetentionPause, stoppingToken),
            RepeatAsync(stalls.ResumeStalledAsync, LongPause, stoppingToken)
        );

    private async Task RepeatAsync(Func<Task> work, TimeSpan pause, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await OwnThreads.RunAsync(work);
            }
            catch (StoreException error)
            {
                LogStoreFailed(error.Message);
            }
            catch (Exception error)
            {
                LogFailed(error);
            }

            await Task.Delay(pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Error, "Background work will be tried again. {Cause}")]
    private partial void LogStoreFailed(string cause);

    [LoggerMessage(LogLevel.Error, "Background work failed and will be tried again")]
    private partial void LogFailed(Exception error);
}
