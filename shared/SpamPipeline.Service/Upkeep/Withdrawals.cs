using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Upkeep;

/// <summary>Takes a calibration's values out of all that is derived from them. It stays readable by its id.</summary>
internal sealed class Withdrawals(CalibrationStore calibrations, Publisher publisher, DriftMonitor drift)
{
    /// <summary>Withdraws a calibration, named by its id or a revision's. Doing so again changes nothing.</summary>
    public async Task<CalibrationEntry> WithdrawAsync(string device, string id)
    {
        var chosen = await calibrations.ChooseAsync(device, id, at: null);
        await publisher.WithdrawAsync(chosen.Timeline.Device, chosen.Entry);
        await drift.CheckAsync(device);
        return CalibrationEntry.Of((await calibrations.ChooseAsync(device, id, at: null)).Entry);
    }
}
