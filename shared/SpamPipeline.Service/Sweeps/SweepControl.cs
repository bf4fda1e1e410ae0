using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Sweeps;

/// <summary>The settings that can change without running anything again.</summary>
internal sealed record RefitRequest(
    PreparationEstimator? Estimator = null,
    IReadOnlyDictionary<string, double[]>? Priors = null
)
{
    public SweepSettings Onto(SweepSettings settings) =>
        settings with
        {
            Estimator = Estimator ?? settings.Estimator,
            Bayes = Priors is null ? settings.Bayes : (settings.Bayes ?? new BayesOptions()) with { Priors = Priors },
        };
}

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
            throw RefusedException.Conflict(
                $"The sweep {id} is {(sweep.Finished ? Json.Name(sweep.Status) : "being published")}, so it is too late to cancel it."
            );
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
                $"The sweep {id} is {Json.Name(sweep.Status)}; only a finished sweep that has its counts can be refitted."
            );
        }

        var plan = await sweeps.PlanAsync(id);
        request.Onto(plan.Settings).Check(plan.Device);
        await ReopenAsync(
            sweep,
            new RefitRequest(request.Estimator ?? sweep.Refit?.Estimator, request.Priors ?? sweep.Refit?.Priors)
        );
    }

    /// <summary>Sends an unfinished sweep's messages again, or reopens a failed one. No job is submitted twice.</summary>
    public async Task ResumeAsync(string id)
    {
        var sweep = await sweeps.GetAsync(id);
        if (sweep.Status == SweepStatus.Failed)
            await ReopenAsync(sweep, sweep.Refit);
        else if (sweep.Finished)
        {
            throw RefusedException.Conflict(
                $"The sweep {id} is {Json.Name(sweep.Status)}; only an unfinished or failed sweep can be resumed."
            );
        }
        else
            await PushAsync(sweep);
    }

    public async Task PushAsync(Sweep sweep) =>
        await queue.SendAsync(
            sweep.Status == SweepStatus.Planned
                ? NewChain(sweep).ToEach(Queues.PairCircuits, (await sweeps.PlanAsync(sweep.Id)).Groups.Count)
                : [NewChain(sweep).To(Queues.Jobs)]
        );

    private static StageMessage NewChain(Sweep sweep) => new(sweep.Id, sweep.Revision, StageMessage.NewChain());

    private async Task ReopenAsync(Sweep sweep, RefitRequest? refit)
    {
        await sweeps.ActivateAsync(sweep);
        await PushAsync(
            await sweeps.UpdateAsync(sweep.Id, current =>
                current.Revision != sweep.Revision
                    ? null
                    : current with
                    {
                        Status = current.MeasuredAt is null ? SweepStatus.Planned : SweepStatus.Fitting,
                        Revision = current.Revision + 1,
                        Refit = refit,
                        Error = null,
                    }
            )
        );
    }
}
