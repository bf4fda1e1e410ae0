using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Drift;

/// <summary>Undoes the check of a calibration that no longer counts.</summary>
internal sealed partial class DriftMonitor
{
    /// <summary>Going back over more calibrations than this would leave too few readings to judge them by.</summary>
    private const int MostReplayed = Series.Length / 2;

    /// <summary>Forgets a withdrawn calibration's readings, and corrects the alerts. It may be done again.</summary>
    public async Task ForgetAsync(RegisteredDevice device, CalibrationEntry withdrawn)
    {
        await RetractAsync(device, withdrawn, "was withdrawn");
        await CheckAsync(device.Name);
    }

    private async Task RetractAsync(RegisteredDevice device, CalibrationEntry entry, string why)
    {
        DriftState? state = null;
        while (state is null)
            state = await TryRetractAsync(device, entry, why);
        await digests.RetractAsync(device.Name, entry.Id);
    }

    /// <returns>Null if another check got there first.</returns>
    private async Task<DriftState?> TryRetractAsync(RegisteredDevice device, CalibrationEntry entry, string why)
    {
        var now = clock.GetUtcNow();
        var before = await alerts.StateAsync(device.Name);
        if (await alerts.HistoryAsync(device.Name, before) is not { } history)
            return null;

        var due = (await WindowAsync(device.Name, before)).Due.Select(each => each.Id).ToHashSet();
        bool WasChecked(CalibrationEntry other) => other.CountsAt(now) && !due.Contains(other.Id);
        var later = (await shelf.AfterAsync(device.Name, entry)).FindAll(WasChecked);
        var earlier = shelf.BackwardAsync(device.Name, entry.Place);
        var previous = await earlier.FirstOrDefaultAsync(other => entry.IsAfter(other) && WasChecked(other));

        var retraction = new Retraction(before.Open, entry.Id, why, now);
        retraction.ResolveItsOwn();
        history.Remove(await shelf.GetAsync(device.Name, entry.Id));
        if (later.Count <= MostReplayed)
        {
            var laterIds = later.Select(each => each.Id).ToHashSet();
            var olderAlerts = retraction.Open.FindAll(open => !laterIds.Contains(open.Alert.CalibrationId));
            var rewound = await RewindAsync(device, history, later, previous);
            var replay = new Progress(before with { Open = olderAlerts }, rewound, Changes: []);
            foreach (var each in Enumerable.Reverse(later))
                replay = await CheckOneAsync(device, await ReadingsAsync(device.Name, each), replay);
            retraction.Reconcile(laterIds, replay.State.Open);
            history = replay.History;
        }
        else if (previous is not null)
        {
            // What it only carried forward is still a reading.
            Findings.Add(history.Series, await ReadingsAsync(device.Name, previous));
        }

        var state = before with { Open = retraction.Open, Checked = [.. before.Checked.Except([entry.Id])] };
        return await TryCommitAsync(device.Name, before, new Progress(state, history, retraction.Changes));
    }

    /// <summary>The history as it stood once an earlier calibration had been checked.</summary>
    private async Task<DriftHistory> RewindAsync(
        RegisteredDevice device,
        DriftHistory history,
        List<CalibrationEntry> later,
        CalibrationEntry? previous
    )
    {
        foreach (var entry in later)
            history.Remove(await shelf.GetAsync(device.Name, entry.Id));
        var rewound = history with { Working = [], Latest = default };
        if (previous is null)
            return rewound;
        var known = await shelf.GetAsync(device.Name, previous.CurrentId);
        var restored = await CheckOneAsync(device, known, new Progress(new DriftState(), rewound, Changes: []));
        return restored.History;
    }
}
