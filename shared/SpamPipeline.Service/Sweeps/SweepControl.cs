using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Sweeps;

/// <summary>Cancels, refits and resumes sweeps.</summary>
internal sealed class SweepControl(SweepStore sweeps, IMessageQueue queue)
{
    public async Task CancelAsync(string id)
    {
        var sweep = await sweeps.GetAsync(id);
        sweep = await sweeps.FinishAsync(id, sweep.Revision, current =>
            current.Publishing is true ? null : current with { Status = SweepStatus.Cancelled }
        );
        if (sweep.Status != SweepStatus.Cancelled)
        {
            var state = sweep.Finished ? Json.Name(sweep.Status) : "being published";
            throw RefusedException.Conflict($"The sweep {id} is {state}, so it is too late to cancel it.");
        }

        // The job stage stops whatever is still with the backend.
        await queue.SendAsync([NewChain(sweep).To(Queues.Jobs)]);
    }

    /// <summary>Fits the stored counts again and publishes a new calibration. Nothing runs on the device.</summary>
    public async Task RefitAsync(string id, RefitRequest request)
    {
        var sweep = await sweeps.GetAsync(id);
        if (!sweep.Finished || sweep.MeasuredAt is null)
        {
            throw RefusedException.Conflict(
                $"The sweep {id} is {Json.Name(sweep.Status)}; "
                    + "only a finished sweep that has its counts can be refitted."
            );
        }

        var plan = await sweeps.PlanAsync(id);
        request.Onto(plan.Settings).Check(plan.Device);
        await ReopenAsync(sweep, request.After(sweep.Refit));
    }

    /// <summary>
    /// Sends an unfinished sweep's messages again, or reopens one that failed or left results with its backend. No
    /// job is submitted twice.
    /// </summary>
    public async Task ResumeAsync(string id)
    {
        var sweep = await sweeps.GetAsync(id);
        if (sweep.Status is SweepStatus.Failed or SweepStatus.Partial && await ResumeJobsAsync(sweep))
        {
            await ReopenAsync(sweep, sweep.Refit, collectAgain: true);
            return;
        }

        if (sweep.Status == SweepStatus.Failed)
        {
            await ReopenAsync(sweep, sweep.Refit);
            return;
        }

        if (sweep.Finished)
        {
            throw RefusedException.Conflict(
                $"The sweep {id} is {Json.Name(sweep.Status)}; only an unfinished or failed sweep can be resumed."
            );
        }

        await PushAsync(sweep);
    }

    /// <summary>Sends the messages that take a sweep on from where it stands.</summary>
    public async Task PushAsync(Sweep sweep)
    {
        if (sweep.Status == SweepStatus.Planned)
        {
            var plan = await sweeps.PlanAsync(sweep.Id);
            await queue.SendAsync(NewChain(sweep).ToEach(Queues.PairCircuits, plan.Groups.Count));
        }
        else
        {
            await queue.SendAsync([NewChain(sweep).To(Queues.Jobs)]);
        }
    }

    private static StageMessage NewChain(Sweep sweep) => new(sweep.Id, sweep.Revision, StageMessage.NewChain());

    /// <summary>Takes up the jobs that were set aside.</summary>
    /// <returns>Whether any job is now unfinished.</returns>
    private async Task<bool> ResumeJobsAsync(Sweep sweep)
    {
        sweep.CheckHasCounts();
        var jobs = await sweeps.JobsAsync(sweep.Id);
        foreach (var job in jobs.Where(job => job.Resumable is true))
        {
            await sweeps.UpdateJobAsync(sweep.Id, job.Index, known =>
                known?.Resumable is true ? known.Resumed() : null
            );
        }

        return jobs.Any(job => job.Resumable is true || !job.Finished);
    }

    private async Task ReopenAsync(Sweep sweep, RefitRequest? refit, bool collectAgain = false)
    {
        sweep.CheckHasCounts();
        await sweeps.ActivateAsync(sweep);
        var reopened = await sweeps.UpdateAsync(sweep.Id, current =>
        {
            if (current.Revision != sweep.Revision || current.CountsDroppedAt is not null)
                return null;
            var start = collectAgain ? current with { MeasuredAt = null, Publishing = null } : current;
            return start.Reopened(refit);
        });
        reopened.CheckHasCounts();
        await PushAsync(reopened);
    }
}
