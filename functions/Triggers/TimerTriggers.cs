using Microsoft.Azure.Functions.Worker;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Functions.Triggers;

internal sealed class TimerTriggers(Scheduler scheduler, StallWatch stalls, DriftMonitor drift)
{
    private const string EveryMinute = "0 * * * * *";
    private const string EveryFiveMinutesAtSecond30 = "30 */5 * * * *";
    private const string EveryFiveMinutesAtSecond45 = "45 */5 * * * *";

    [Function(nameof(StartDueSweeps))]
    public Task StartDueSweeps([TimerTrigger(EveryMinute)] TimerInfo timer) => scheduler.StartDueAsync();

    [Function(nameof(ResumeStalledSweeps))]
    public Task ResumeStalledSweeps([TimerTrigger(EveryFiveMinutesAtSecond30)] TimerInfo timer) =>
        stalls.ResumeStalledAsync();

    [Function(nameof(FinishDriftChecks))]
    public Task FinishDriftChecks([TimerTrigger(EveryFiveMinutesAtSecond45)] TimerInfo timer) => drift.CheckAllAsync();
}
