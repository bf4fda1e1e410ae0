using Microsoft.Azure.Functions.Worker;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Functions.Triggers;

internal sealed class TimerTriggers(Scheduler scheduler, StallWatch stalls, DriftMonitor drift)
{
    [Function(nameof(StartDueSweeps))]
    public Task StartDueSweeps([TimerTrigger("0 * * * * *")] TimerInfo timer) => scheduler.StartDueAsync();

    [Function(nameof(ResumeStalledSweeps))]
    public Task ResumeStalledSweeps([TimerTrigger("30 */5 * * * *")] TimerInfo timer) => stalls.ResumeStalledAsync();

    [Function(nameof(FinishDriftChecks))]
    public Task FinishDriftChecks([TimerTrigger("45 */5 * * * *")] TimerInfo timer) => drift.CheckAllAsync();
}
