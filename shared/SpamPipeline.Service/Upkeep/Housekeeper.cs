using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Upkeep;

/// <summary>What the hosts' timers call. One device's fault does not hold up the others.</summary>
internal sealed partial class Housekeeper(
    DeviceRegistry devices,
    DeviceDeletions deletions,
    DeviceRemoval removal,
    Chores chores,
    Withdrawals withdrawals,
    Pruning pruning,
    HostRetention hostRetention,
    ILogger<Housekeeper> log
)
{
    /// <summary>Finishes the deletions, withdrawals and thinning that a crash interrupted.</summary>
    public async Task FinishInterruptedAsync()
    {
        foreach (var deletion in await deletions.AllPendingAsync())
            await TryAsync(deletion.Device, () => removal.FinishAsync(deletion));
        foreach (var chore in await chores.PendingAsync())
            await TryAsync(chore.Device, () => FinishAsync(chore));
    }

    public async Task ApplyRetentionAsync()
    {
        foreach (var device in await devices.AllAsync())
            await TryAsync(device.Name, () => pruning.ApplyAsync(device.Name, hostRetention.Of(device)));
    }

    private Task FinishAsync(Chore chore) =>
        chore.Kind switch
        {
            ChoreKind.Withdraw => withdrawals.FinishAsync(chore),
            ChoreKind.Thin => pruning.ThinAsync(chore),
            ChoreKind.DropCounts => pruning.DropCountsAsync(chore),
            _ => throw new InvalidDataException($"There is no chore {chore.Kind}."),
        };

    private async Task TryAsync(string device, Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error)
        {
            LogFailed(error, Require.Quote(device));
        }
    }

    [LoggerMessage(LogLevel.Error, "The upkeep of {Device} failed, and will be tried again")]
    private partial void LogFailed(Exception error, string device);
}
