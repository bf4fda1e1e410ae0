using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Upkeep;

/// <summary>Takes a calibration's values out of all that was made from them. It stays readable by its id.</summary>
internal sealed class Withdrawals(
    DeviceRegistry devices,
    CalibrationStore calibrations,
    CalibrationShelf shelf,
    Revisions revisions,
    QubitHistory history,
    DriftMonitor drift,
    Chores chores,
    TimeProvider clock
)
{
    /// <summary>Withdraws a calibration, named by its id or a revision's. Doing so again changes nothing.</summary>
    public async Task<CalibrationEntry> WithdrawAsync(string device, string id)
    {
        var entry = await calibrations.EntryOfAsync(device, id);
        await FinishAsync(new Chore(ChoreKind.Withdraw, device, entry.Id, entry));
        return await calibrations.EntryOfAsync(device, id);
    }

    public Task FinishAsync(Chore chore) => chores.DoAsync(chore, async () =>
        {
            if (await shelf.CurrentAsync(chore.Device, chore.Entry!) is { WithdrawnAt: null } entry)
                await TakeOutAsync(await devices.GetAsync(chore.Device), entry with { Withdrawing = true });
        });

    /// <summary>The entry gets its time last, so whoever sees that finds the values gone everywhere.</summary>
    private async Task TakeOutAsync(RegisteredDevice device, CalibrationEntry entry)
    {
        await shelf.UpdateAsync(device.Name, entry, stored => stored with { Withdrawing = true });
        await revisions.FromAsync(device, entry);
        await history.RemoveAsync(device.Name, entry, await shelf.GetAsync(device.Name, entry.Id));
        await RewriteLaterHistoryAsync(device.Name, entry);
        await drift.ForgetAsync(device, entry);
        await shelf.UpdateAsync(device.Name, entry, stored =>
            stored with
            {
                Withdrawing = null,
                WithdrawnAt = stored.WithdrawnAt ?? clock.GetUtcNow(),
            }
        );
    }

    /// <summary>A later reading holds what was carried forward to it, such as its preparation error.</summary>
    private async Task RewriteLaterHistoryAsync(string device, CalibrationEntry withdrawn)
    {
        var later = await shelf.AfterAsync(device, withdrawn);
        foreach (var entry in later.Where(entry => entry is { IsWithdrawn: false, RevisedWithout: not null }))
        {
            var revision = await shelf.GetAsync(device, entry.CurrentId);
            await history.PutAsync(device, entry, revision, await revisions.MeasuredAsync(device, entry));
        }
    }
}
