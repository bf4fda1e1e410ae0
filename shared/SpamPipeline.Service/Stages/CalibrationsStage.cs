using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Publishes one calibration from the groups' fits, and ends the sweep.</summary>
internal sealed class CalibrationsStage(SweepStore sweeps, CalibrationStore calibrations, DriftMonitor drift) : IStage
{
    public string Queue => Queues.Calibrations;

    public async Task HandleAsync(StageMessage message)
    {
        var (id, revision) = (message.SweepId, message.Revision);
        await sweeps.GetAsync(id);
        var plan = await sweeps.PlanAsync(id);
        var marks = await sweeps.MarksAsync(id, SweepStore.FitStage(revision));
        if (marks.Count < plan.Groups.Count)
            return;
        var sweep = await sweeps.UpdateAsync(id, current =>
            current.Status == SweepStatus.Fitting && current.Revision == revision
                ? current with
                {
                    Publishing = true,
                }
                : null
        );
        if (sweep.Status != SweepStatus.Fitting || sweep.Revision != revision)
            return;

        var failed = marks.Where(mark => mark.Failure is not null).ToList();
        var error =
            failed.Count == 0
                ? null
                : $"No estimates for {Require.List(failed.Select(mark => $"[{string.Join(',', plan.Groups[mark.Group].Qubits)}]"))}: {failed[0].Failure}";
        if (failed.Count == marks.Count)
        {
            await sweeps.FailAsync(id, revision, error!);
            return;
        }

        var fits = new List<(PlannedGroup, GroupFit)>();
        foreach (var mark in marks.Except(failed))
            fits.Add((plan.Groups[mark.Group], await sweeps.FitAsync(id, revision, mark.Group)));
        var calibration = await calibrations.PublishAsync(
            plan.Device,
            SweepAssembly.Of(plan.Device, plan.Settings, fits, sweep.MeasuredAt!.Value) with
            {
                Id = revision == 0 ? id : FormattableString.Invariant($"{id}-r{revision}"),
                SweepId = id,
            }
        );
        await drift.CheckAsync(plan.Device.Name);
        await sweeps.FinishAsync(id, revision, current =>
            current with
            {
                Status = error is null ? SweepStatus.Completed : SweepStatus.Partial,
                CalibrationId = calibration.Id,
                Error = error,
            }
        );
    }

    public Task GiveUpAsync(StageMessage message, string cause) =>
        sweeps.FailAsync(
            message.SweepId,
            message.Revision,
            $"Its calibration could not be published: {cause} Resume it once that is mended."
        );
}
