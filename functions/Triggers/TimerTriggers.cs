using Microsoft.Azure.Functions.Worker;

namespace SpamPipeline.Functions;

internal sealed class TimerTriggers(SweepTimers timers)
{
    [Function(nameof(StartDueSweeps))]
    public Task StartDueSweeps([TimerTrigger("0 * * * * *")] TimerInfo timer) => timers.StartDueAsync();

    [Function(nameof(ResumeStalledSweeps))]
    public Task ResumeStalledSweeps([TimerTrigger("30 */5 * * * *")] TimerInfo timer) => timers.ResumeStalledAsync();
}
