using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Definitions;

/// <summary>What a device does about drift.</summary>
/// <param name="Recalibrate">The sweep that an alert starts on its own qubits; without it, none is started.</param>
/// <param name="CoolDownHours">The least time between two such sweeps.</param>
/// <param name="ProbeThreshold">The infidelity at which the probe protocol raises an alert.</param>
internal sealed record DriftSettings(
    SweepSettings? Recalibrate = null,
    double CoolDownHours = 6,
    double ProbeThreshold = 0.02
)
{
    private const double LongestCoolDownHours = 10_000;

    public void Check(Device device)
    {
        Require.That(
            CoolDownHours is >= 0 and <= LongestCoolDownHours,
            $"coolDownHours is {CoolDownHours}; give 0 to 10,000."
        );
        Require.Rate(ProbeThreshold, "probeThreshold");
        Require.That(
            Recalibrate is null or { Qubits: null, Groups: null },
            "A recalibration takes its qubits from the alert; leave out qubits and groups."
        );
        Recalibrate?.Check(device);
    }
}
