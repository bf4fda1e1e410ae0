namespace SpamPipeline.Core.Devices;

/// <summary>
/// Microseconds that a device's slowest instruction of each kind takes. They bear only on a sweep's cost. The defaults
/// are 0.05 for a pulse, 0.5 for a two-qubit gate and 2 for a measurement.
/// </summary>
internal sealed record Durations
{
    private const double LongestMicroseconds = 1e8;

    /// <summary>An x or an sx. An rz takes no time.</summary>
    public double? Pulse { get; init; }

    public double? TwoQubitGate { get; init; }

    public double? Measurement { get; init; }

    public static bool IsValid(double? microseconds) => microseconds is null or (>= 0 and <= LongestMicroseconds);

    public void Check() =>
        Require.That(
            IsValid(Pulse) && IsValid(TwoQubitGate) && IsValid(Measurement),
            "durations must be microseconds, from 0 to 1e8."
        );
}
