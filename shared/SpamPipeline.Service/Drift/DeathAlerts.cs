using SpamPipeline.Core.Definitions;

namespace SpamPipeline.Service.Drift;

/// <summary>Raises and resolves the alerts for qubits and couplers that stop working.</summary>
/// <param name="book">The device's alerts.</param>
/// <param name="calibration">What is now known of the device.</param>
internal sealed class DeathAlerts(AlertBook book, Calibration calibration)
{
    private const string Parameter = "status";

    /// <summary>Takes which parts worked in the calibration before, and returns the same of this one.</summary>
    /// <param name="worked">Whether each part did.</param>
    /// <param name="excluded">The owner's list. No import revives those, since the next sweep would undo that.</param>
    public Dictionary<PartKey, bool> Check(IReadOnlyDictionary<PartKey, bool> worked, Faults excluded)
    {
        var works = Statuses();
        foreach (var key in KeysOf(excluded).Where(key => works.ContainsKey(key) && !worked.GetValueOrDefault(key)))
            works[key] = false;
        var watched = book.Watches.Select(watch => watch.Key).ToHashSet();
        book.Follow(watch => works.GetValueOrDefault(watch.Key) ? null : watch);

        bool HasChanged(PartKey key) => worked.TryGetValue(key, out var before) && before != works[key];
        var changed = works.Keys.Where(HasChanged).ToList();

        // A watched part's recovery has just been told by its own alert.
        foreach (var key in changed.Where(key => works[key] && !watched.Contains(key)))
            RecordRecovery(key.Part);

        var died = changed.Where(key => !works[key]).Select(key => key.Part).ToList();
        foreach (var together in DeviceWide.TogetherOrSingly(died, calibration.Qubits.Count))
            RaiseDeath(together);
        return works;
    }

    /// <summary>A dead qubit needs no second alert for its errors.</summary>
    private static Watch WatchOf(Part part) =>
        new(PartKey.Status(part), Covers: PartKey.Of(part, DriftFamily.Spam), Before: 1, After: 0);

    private static IEnumerable<PartKey> KeysOf(Faults faults)
    {
        var couplers = (faults.BrokenCouplings ?? []).Select(pair => new Part([.. pair.Order()]));
        return (faults.BrokenQubits ?? []).Select(Part.Qubit).Concat(couplers).Select(PartKey.Status);
    }

    private Dictionary<PartKey, bool> Statuses()
    {
        var works = new Dictionary<PartKey, bool>();
        foreach (var qubit in calibration.Qubits)
            works.Add(PartKey.Status(Part.Qubit(qubit.Qubit)), qubit.Status != QubitStatus.Dead);
        foreach (var coupler in calibration.Couplers ?? [])
            works.Add(PartKey.Status(new Part(coupler.Qubits)), coupler.Status == CouplerStatus.Ok);
        return works;
    }

    private void RecordRecovery(Part part)
    {
        var alert = book.Draft(
            AlertKind.Recovered,
            AlertSeverity.Info,
            [part],
            Parameter,
            $"{part.Title} works again."
        );
        book.RecordResolved(alert, "It recovered.");
    }

    private void RaiseDeath(Part[] parts)
    {
        var isAlone = parts.Length == 1;
        var kind = isAlone ? AlertKind.Dead : AlertKind.Device;
        var subject = isAlone ? parts[0].Title : $"{parts.Length} qubits or couplers";
        var alert = book.Draft(kind, Grading.OfDeath(parts), parts, Parameter, $"{subject} stopped working.");
        book.Raise(alert, [.. parts.Select(WatchOf)]);
    }
}
