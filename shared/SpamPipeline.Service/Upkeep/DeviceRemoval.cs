using SpamPipeline.Core.Definitions;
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
    Publisher publisher,
    AlertStore alerts,
    DigestOutbox digests,
    Chores chores,
    Format1Remains remains,
    Documents documents,
    TimeProvider clock
)
{
    /// <summary>Longer than any request that was under way during a deletion can go on writing.</summary>
    private static readonly TimeSpan StragglersEndWithin = TimeSpan.FromHours(1);

    /// <summary>Deletes a device, or finishes a deletion that was interrupted.</summary>
    public async Task<DeletedDevice> DeleteAsync(string name)
    {
        var deletion = await deletions.LastAsync(name);
        if (deletion is not { Finished: false })
        {
            var device = DeviceKey.Of(await devices.GetAsync(name));
            await CheckIdleAsync(device);
            deletion = await deletions.BeginAsync(device, seen: deletion);
        }

        await FinishAsync(deletion);
        return new DeletedDevice(name, deletion.BegunAt);
    }

    /// <summary>Finishes a deletion, or clears away what was written for its device after it had finished.</summary>
    public async Task FollowUpAsync(Deletion deletion)
    {
        if (!deletion.Finished)
            await FinishAsync(deletion);
        else if (clock.GetUtcNow() - deletion.BegunAt < StragglersEndWithin && !await devices.ExistsAsync(deletion.Key))
            await RemoveOwnedAsync(deletion.Key);
    }

    /// <summary>The definition goes first: without it, readers are told that there is no such device.</summary>
    private async Task FinishAsync(Deletion deletion)
    {
        var name = deletion.Device;
        Func<Task>[] steps =
        [
            () => devices.RemoveAsync(deletion.Key),
            // A sweep that began just before must end first, or its jobs would run on unseen.
            () => CheckIdleAsync(deletion.Key),
            () => chores.RemoveAllAsync(name),
            () => RemoveOwnedAsync(deletion.Key),
            () => remains.DropAsync(name),
            () => charges.RemoveAsync(name),
            () => digests.RemoveAllAsync(name),
            () => documents.DeletePartitionAsync(Table.Schedules, Keys.Text(name)),
            () => deletions.EndAsync(deletion),
        ];
        foreach (var step in steps)
        {
            // Once another process has finished it, the name may belong to a new device.
            if (await deletions.LastAsync(name) is { Finished: false } pending && pending == deletion)
                await step();
        }
    }

    private async Task RemoveOwnedAsync(DeviceKey device)
    {
        await sweeps.RemoveAllAsync(device);
        await publisher.RemoveAllAsync(device);
        await alerts.RemoveAllAsync(device);
    }

    private async Task CheckIdleAsync(DeviceKey device)
    {
        var name = device.Name;
        if ((await sweeps.UnfinishedAsync(name)).FirstOrDefault() is { } unfinished)
        {
            throw RefusedException.Conflict(
                $"The sweep {unfinished.Id} of {Require.Quote(name)} is unfinished. "
                    + "Wait for it or cancel it, then delete the device."
            );
        }

        await foreach (var sweep in sweeps.AllAsync(device))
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
