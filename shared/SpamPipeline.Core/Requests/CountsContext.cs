using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Requests;

/// <summary>What a result is judged against besides its calibration.</summary>
/// <param name="Time">When its counts were taken, or will be.</param>
/// <param name="Alerts">Gives a warning for each of the device's open alerts on some qubits, if it keeps any.</param>
internal sealed record CountsContext(DateTimeOffset Time, Func<HashSet<int>, IEnumerable<Warning>>? Alerts = null)
{
    /// <summary>The device as it is now; null for a calibration from a file.</summary>
    public DeviceNotice? Device { get; init; }

    /// <summary>What holds of the calibration that was chosen, whichever qubits are used.</summary>
    public IReadOnlyList<Warning> OfChoice { get; init; } = [];

    public Occasion Occasion => new(Time, OnSimulator: Device is { IsSimulator: true });

    /// <summary>Adds to a result's warnings those of the device and its alerts, on the qubits that it uses.</summary>
    public IReadOnlyList<Warning> WithAlerts(IEnumerable<Warning> warnings, IEnumerable<int> qubits)
    {
        HashSet<int> used = [.. qubits];
        return [.. OfChoice, .. warnings, .. Device?.Warnings(used) ?? [], .. Alerts?.Invoke(used) ?? []];
    }
}
