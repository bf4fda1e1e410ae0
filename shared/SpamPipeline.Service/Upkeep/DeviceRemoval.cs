using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Upkeep;

internal sealed record DeletedDevice(string Name, DateTimeOffset DeletedAt);

/// <summary>
/// Deletes a device and all that it owns. Its budget's record stays, since what was spent is still spent.
/// </summary>
internal sealed class DeviceRemoval(
    DeviceRegistry devices,
    DeviceDeletions deletions,
    SweepStore sweeps,
    ChargeRecord charges,
    CalibrationShelf shelf,
    QubitHistory history,
    AlertStore alerts,
    DigestOutbox digests,
    Chores chores,
    Documents documents,
    ImmutableCache cache
)
{
    /// <summary>Deletes a device, or finishes a deletion that was interrupted.</summary>
    public async Task<DeletedDevice> DeleteAsync(string name)
    {
        if (!await devices.ExistsAsync(name) && await deletions.PendingAsync(name) is null)
            throw DeviceRegistry.Unknown(name);
        await CheckIdleAsync(name);
        var deletion = await deletions.BeginAsync(name);
        await FinishAsync(deletion);
        return new DeletedDevice(name, deletion.BegunAt);
    }

    /// <summary>The definition goes first: without it, readers are told that there is no such device.</summary>
    public async Task FinishAsync(Deletion deletion)
    {
        var name = deletion.Device;
        Func<Task>[] steps =
        [
            () => devices.RemoveAsync(name),
            // A sweep that began just before must end first, or its jobs would run on unseen.
            () => CheckIdleAsync(name),
            () => chores.RemoveAllAsync(name),
            () => sweeps.RemoveAllAsync(name),
            () => charges.RemoveAsync(name),
            () => shelf.RemoveAllAsync(name),
            () => history.RemoveAllAsync(name),
            () => alerts.RemoveAllAsync(name),
            () => digests.RemoveAllAsync(name),
            () => documents.DeletePartitionAsync(Table.Schedules, Keys.Text(name)),
            () => deletions.EndAsync(deletion),
        ];
        foreach (var step in steps)
        {
            // Once another process has finished it, the name may belong to a new device.
            if (await deletions.PendingAsync(name) == deletion)
                await step();
        }

        cache.Clear();
    }

    private async Task CheckIdleAsync(string name)
    {
        if ((await sweeps.UnfinishedAsync(name)).FirstOrDefault() is { } unfinished)
        {
            throw RefusedException.Conflict(
                $"The sweep {unfinished.Id} of {Require.Quote(name)} is unfinished. "
                    + "Wait for it or cancel it, then delete the device."
            );
        }

        await foreach (var sweep in sweeps.AllAsync(name))
        {
            if (sweep.Status == SweepStatus.Cancelled && await HasPaidJobsAsync(sweep))
            {
                throw RefusedException.Conflict(
                    $"The jobs of the cancelled sweep {sweep.Id} have not all stopped. "
                        + "Wait for them or cancel it again, then delete the device."
                );
            }
        }
    }

    private async Task<bool> HasPaidJobsAsync(Sweep sweep)
    {
        var jobs = await sweeps.JobsAsync(sweep.Id);
        if (jobs.All(job => job.Finished))
            return false;
        var plan = await sweeps.PlanAsync(sweep.Id);
        return plan.Device.Backend == BackendNames.Ibm;
    }
}
