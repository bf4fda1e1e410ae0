using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Publishes one calibration from the groups' fits, and ends the sweep.</summary>
internal sealed class CalibrationsStage(SweepStore sweeps, Publisher publisher, DriftMonitor drift) : IStage
{
    public string Queue => Queues.Calibrations;

    public async Task HandleAsync(StageMessage message)
    {
        var id = message.SweepId;
        var revision = message.Revision;

        // An unknown sweep is refused by name here, before its plan is missed.
        await sweeps.GetAsync(id);
        var plan = await sweeps.PlanAsync(id);
        var marks = await sweeps.MarksAsync(id, SweepStore.FitStage(revision));
        if (marks.Count < plan.Groups.Count)
            return;
        var sweep = await sweeps.UpdateAsync(id, current =>
            current.IsFittingAt(revision) ? current with { Publishing = true } : null
        );
        if (!sweep.IsFittingAt(revision))
            return;

        var error = DescribeFailures(plan, marks);
        if (marks.All(mark => mark.Failed))
        {
            await sweeps.FailAsync(id, revision, error!);
            return;
        }

        var calibration = await PublishAsync(sweep, plan, marks);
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

    private static string CalibrationId(Sweep sweep) =>
        sweep.Revision == 0 ? sweep.Id : FormattableString.Invariant($"{sweep.Id}-r{sweep.Revision}");

    /// <summary>Names the groups that failed and the first one's cause; null if none did.</summary>
    private static string? DescribeFailures(SweepPlan plan, IReadOnlyList<GroupMark> marks)
    {
        var failed = marks.Where(mark => mark.Failed).ToList();
        if (failed.Count == 0)
            return null;
        var groups = failed.Select(mark => $"[{string.Join(',', plan.Groups[mark.Group].Qubits)}]");
        return $"No estimates for {Require.List(groups)}: {failed[0].Failure}";
    }

    private async Task<Calibration> PublishAsync(Sweep sweep, SweepPlan plan, IReadOnlyList<GroupMark> marks)
    {
        var fits = new List<(PlannedGroup, GroupFit)>();
        foreach (var mark in marks.Where(mark => !mark.Failed))
        {
            var fit = await sweeps.FitAsync(sweep.Id, sweep.Revision, mark.Group);
            fits.Add((plan.Groups[mark.Group], fit));
        }

        var assembled = SweepAssembly.Of(plan.Device, plan.Settings, fits, sweep.MeasuredAt!.Value);
        return await publisher.PublishAsync(
            plan.Device,
            SimulatedValues.WithSource(assembled, plan.Device.SweepSource) with
            {
                Id = CalibrationId(sweep),
                SweepId = sweep.Id,
            }
        );
    }
}
