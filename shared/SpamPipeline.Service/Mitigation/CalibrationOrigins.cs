using SpamPipeline.Core.Knowledge;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Mitigation;

/// <summary>
/// Gives out published calibrations with their sources. Earlier releases stored none, so theirs come from their sweeps.
/// </summary>
internal sealed class CalibrationOrigins(
    CalibrationStore calibrations,
    CalibrationShelf shelf,
    SweepStore sweeps,
    DeviceRegistry devices,
    ImmutableCache cache
)
{
    /// <summary>The calibration that a request names, with its simulated values marked, and its wander.</summary>
    public async Task<Calibration> ChooseAsync(string device, string? id, DateTimeOffset? at) =>
        await WithWanderAsync(device, await TracedAsync(device, await calibrations.ChooseAsync(device, id, at)));

    /// <summary>Wander comes from the history, which can change, so it is no part of a published calibration.</summary>
    public async Task<Calibration> WithWanderAsync(string device, Calibration calibration)
    {
        var wander = await cache.GetAsync((device, calibration.Id), async () =>
        {
            var learnt = Wandering.Learnt(calibration, await EarlierAsync(device, calibration));
            return learnt.Qubits.ToDictionary(qubit => qubit.Qubit, qubit => qubit.Wander);
        });
        var qubits = calibration.Qubits.Select(qubit => qubit with { Wander = wander[qubit.Qubit] });
        return calibration with { Qubits = [.. qubits] };
    }

    /// <summary>A calibration as a reply: it warns of its simulated values, unless its device is a simulator.</summary>
    public async Task<Calibration> ForReplyAsync(string deviceName, Calibration calibration)
    {
        var device = await devices.GetAsync(deviceName);
        var traced = await TracedAsync(deviceName, calibration);
        if (device.IsSimulator || SimulatedValues.WarningOf(traced) is not { } warning)
            return traced;
        return traced with { Warnings = [warning, .. traced.Warnings ?? []] };
    }

    private async Task<Calibration> TracedAsync(string device, Calibration calibration)
    {
        var trace = await cache.GetAsync((device, calibration.Id), () => TraceAsync(device, calibration));
        var marked =
            trace.SimulatedTimes.Count == 0
                ? calibration
                : SimulatedValues.Mark(calibration, trace.SimulatedTimes.Contains);
        return marked with { Source = trace.Source };
    }

    /// <summary>A carried value keeps its time, which leads to the calibration that measured it.</summary>
    private async Task<Trace> TraceAsync(string device, Calibration calibration)
    {
        var simulatedTimes = new HashSet<DateTimeOffset?>();
        foreach (var time in SimulatedValues.UnmarkedTimes(calibration))
        {
            var entry = await shelf.EntryAtAsync(device, time);
            var lacksMarks = entry is { Source: null } && entry.MeasuredAt == time;
            if (lacksMarks && await SourceOfAsync(entry!.SweepId) == CalibrationOrigin.Simulator)
                simulatedTimes.Add(time);
        }

        return new Trace(calibration.Source ?? await SourceOfAsync(calibration.SweepId), simulatedTimes);
    }

    private async Task<Calibration[]> EarlierAsync(string device, Calibration calibration)
    {
        var entries = await shelf
            .BackwardAsync(device, from: Keys.NewestFirst(calibration.MeasuredAt!.Value))
            .Where(entry => !entry.IsWithdrawn && entry.MeasuredAt < calibration.MeasuredAt)
            .Take(Wandering.Remembered - 1)
            .ToListAsync();
        return await Task.WhenAll(entries.Select(entry => shelf.GetAsync(device, entry.CurrentId)));
    }

    /// <summary>Null if the sweep is no longer stored.</summary>
    private async Task<CalibrationOrigin?> SourceOfAsync(string? sweepId)
    {
        if (sweepId is null)
            return CalibrationOrigin.Import;
        if (await sweeps.FindAsync(sweepId) is null)
            return null;
        var plan = await sweeps.PlanAsync(sweepId);
        return plan.Device.SweepSource;
    }

    private sealed record Trace(CalibrationOrigin? Source, HashSet<DateTimeOffset?> SimulatedTimes);
}
