using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>What a sweep asks of the machine.</summary>
/// <param name="Jobs">Submissions to the backend.</param>
/// <param name="Circuits">Device-wide circuits.</param>
/// <param name="Executions">Shots over all circuits.</param>
/// <param name="Seconds">Machine time, as estimated.</param>
/// <param name="Usd">The price, where the device has one.</param>
internal sealed record SweepCost(int Jobs, int Circuits, long Executions, double Seconds, double? Usd = null)
{
    private const double HighestUsdPerSecond = 1e6;

    public static SweepCost Of(
        Device device,
        SweepSettings settings,
        IReadOnlyList<PlannedGroup> groups,
        JobLimits limits,
        Tariff tariff
    ) => Of(SampleCircuits(device, settings, groups), limits, tariff);

    /// <summary>The sweep's circuits with their shots and durations, but with only a few of their parts.</summary>
    public static IReadOnlyList<PackedCircuit> SampleCircuits(
        Device device,
        SweepSettings settings,
        IReadOnlyList<PlannedGroup> groups
    )
    {
        // Groups of one size have circuits of the same settings and shots, so one of each round stands for all.
        // A gate against a coupler's direction takes longer, so each direction has a sample.
        // Groups with a batch differ in their circuits, so all of them count.
        var gates = new NativeGates(device);
        settings = settings with { Seed = 0 };
        bool Forward(PlannedGroup group) => group.Qubits is [var first, var second] && gates.Has(first, second);
        var samples = groups
            .Where(group => group.Batch is null)
            .DistinctBy(group => (group.Round, group.Qubits.Count, group.Named, group.Share, Forward(group)))
            .Concat(groups.Where(group => group.Batch is not null))
            .ToList();
        return Packing.TimedCircuits(device, samples, index =>
            ProtocolCatalog.Circuits(samples[index].Context(gates, settings))
        );
    }

    public static SweepCost Of(IReadOnlyList<PackedCircuit> circuits, JobLimits limits, Tariff tariff)
    {
        var jobSeconds = Packing.Jobs(circuits, limits, tariff).Select(tariff.SecondsOfJob).ToList();
        var longest = jobSeconds.DefaultIfEmpty().Max();
        Require.That(
            limits.MostSeconds is null || longest <= limits.MostSeconds,
            $"One circuit would take {longest:N0} s, and a job may take {limits.MostSeconds:N0} s. Ask for fewer shots."
        );
        var executions = circuits.Sum(circuit => circuit.Shots);
        return new SweepCost(jobSeconds.Count, circuits.Count, executions, Math.Round(jobSeconds.Sum(), digits: 3));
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
