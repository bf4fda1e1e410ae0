using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Upkeep;

/// <summary>What the hosts' timers call. One device's fault does not hold up the others.</summary>
internal sealed partial class Housekeeper(
    DeviceRegistry devices,
    DeviceDeletions deletions,
    DeviceRemoval removal,
    Chores chores,
    Format1Remains remains,
    Pruning pruning,
    HostRetention hostRetention,
    ILogger<Housekeeper> log
)
{
    /// <summary>Finishes the deletions and chores that a crash interrupted.</summary>
    public async Task FinishInterruptedAsync()
    {
        foreach (var deletion in await deletions.AllAsync())
            await TryAsync(deletion.Device, () => removal.FollowUpAsync(deletion));
        foreach (var chore in await chores.PendingAsync())
            await TryAsync(chore.Device, () => FinishAsync(chore));
    }

    public async Task ApplyRetentionAsync()
    {
        foreach (var device in await devices.AllAsync())
            await TryAsync(device.Name, () => pruning.ApplyAsync(device, hostRetention.Of(device)));
    }

    private Task FinishAsync(Chore chore) =>
        chore.Kind switch
        {
            ChoreKind.DropFormat1 => remains.DropAsync(chore.Device),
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
