using Microsoft.Azure.Functions.Worker;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Sweeps;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Functions.Triggers;

internal sealed class TimerTriggers(
    Scheduler scheduler,
    StallWatch stalls,
    DriftMonitor drift,
    Housekeeper housekeeper,
    DigestSender digests
)
{
    private const string EveryMinute = "0 * * * * *";
    private const string EveryFiveMinutesAtSecond30 = "30 */5 * * * *";
    private const string EveryFiveMinutesAtSecond45 = "45 */5 * * * *";
    private const string EveryFiveMinutesAtSecond15 = "15 */5 * * * *";
    private const string EveryHourAtMinute7 = "0 7 * * * *";

    [Function(nameof(StartDueSweeps))]
    public Task StartDueSweeps([TimerTrigger(EveryMinute)] TimerInfo timer) => scheduler.StartDueAsync();

    [Function(nameof(ResumeStalledSweeps))]
    public Task ResumeStalledSweeps([TimerTrigger(EveryFiveMinutesAtSecond30)] TimerInfo timer) =>
        stalls.ResumeStalledAsync();

    [Function(nameof(FinishRemovals))]
    public Task FinishRemovals([TimerTrigger(EveryFiveMinutesAtSecond15)] TimerInfo timer) =>
        housekeeper.FinishInterruptedAsync();

    [Function(nameof(ApplyRetention))]
    public Task ApplyRetention([TimerTrigger(EveryHourAtMinute7)] TimerInfo timer) => housekeeper.ApplyRetentionAsync();

    [Function(nameof(FinishDriftChecks))]
    public Task FinishDriftChecks([TimerTrigger(EveryFiveMinutesAtSecond45)] TimerInfo timer) => drift.CheckAllAsync();

    [Function(nameof(SendDigests))]
    public Task SendDigests([TimerTrigger(EveryMinute)] TimerInfo timer) => digests.SendDueAsync();
}
