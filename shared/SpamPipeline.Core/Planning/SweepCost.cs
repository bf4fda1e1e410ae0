using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>What a sweep asks of the machine.</summary>
/// <param name="Jobs">Submissions to the backend.</param>
/// <param name="Circuits">Device-wide circuits.</param>
/// <param name="Executions">Shots over all circuits.</param>
/// <param name="Seconds">Machine time, by IBM's rule of thumb.</param>
/// <param name="Usd">The price, where the device has one.</param>
internal sealed record SweepCost(int Jobs, int Circuits, long Executions, double Seconds, double? Usd = null)
{
    private const double SecondsPerJob = 2;
    private const double DefaultDelayMicroseconds = 250;
    private const double CircuitMicroseconds = 100;
    private const double MicrosecondsPerSecond = 1e6;
    private const double HighestUsdPerSecond = 1e6;

    public static SweepCost Of(
        Device device,
        SweepSettings settings,
        IReadOnlyList<PlannedGroup> groups,
        JobLimits limits
    )
    {
        // Groups of one size have circuits of the same settings and shots, so one of each round stands for all.
        var gates = new NativeGates(device);
        settings = settings with { Seed = 0 };
        var samples = groups.DistinctBy(group => (group.Round, group.Qubits.Count, group.Named)).ToList();
        var circuits = Packing.Circuits(samples, index =>
            ProtocolCatalog.Circuits(samples[index].Context(gates, settings))
        );
        var jobs = Packing.Jobs(circuits, limits).Count;
        var executions = circuits.Sum(circuit => circuit.Shots);
        return new SweepCost(jobs, circuits.Count, executions, SecondsFor(device, jobs, executions));
    }

    public static double SecondsFor(Device device, int jobs, long executions)
    {
        var shotMicroseconds = (device.RepetitionDelay ?? DefaultDelayMicroseconds) + CircuitMicroseconds;
        var seconds = jobs * SecondsPerJob + executions * shotMicroseconds / MicrosecondsPerSecond;
        return Math.Round(seconds, digits: 3);
    }

    public static void CheckPrice(double? usdPerSecond) =>
        Require.That(
            usdPerSecond is null or (>= 0 and <= HighestUsdPerSecond),
            $"usdPerSecond is {usdPerSecond}; give a price from 0 to 1e6."
        );

    public SweepCost At(double? usdPerSecond)
    {
        double? usd = usdPerSecond is { } price ? Math.Round(price * Seconds, digits: 2) : null;
        return this with { Usd = usd };
    }
}
