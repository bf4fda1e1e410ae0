using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Devices.Noise;

/// <summary>How a simulated device's preparation and readout errors change from sweep to sweep.</summary>
internal sealed record SimulatedDrift
{
    private const double LargestError = 0.5;

    /// <summary>Keeps a factor finite however long a change has run.</summary>
    private const double LargestLogFactor = 50;

    /// <summary>Keeps a length of zero from being divided by.</summary>
    private const double TinyLength = 1e-300;

    /// <summary>The standard deviation of the log of each qubit's errors, drawn afresh for each sweep.</summary>
    public double Wander { get; init; }

    public IReadOnlyList<SimulatedChange> Changes { get; init; } = [];

    /// <summary>The device as one sweep finds it.</summary>
    public static Device Apply(Device device, DateTimeOffset time, long seed)
    {
        if (device.Simulator is not { Drift: { } drift } noise)
            return device;
        var random = Seeds.Stream(seed, "wander");
        var drifted = noise
            .ByQubit(device.QubitCount)
            .Select((qubit, index) => drift.Apply(qubit with { Qubit = index }, time, random));
        return device with { Simulator = noise with { Qubits = [.. drifted] } };
    }

    public void Check(Device device)
    {
        Require.Rate(Wander, "simulator.drift.wander");
        Require.NoNulls(Changes, "simulator.drift.changes");
        foreach (var change in Changes)
            change.Check(device);
    }

    /// <summary>Drift takes no error past the largest, and does not raise one that began there.</summary>
    private static double Scaled(double error, double factor)
    {
        var ceiling = Math.Max(error, LargestError);
        return Math.Min(ceiling, error * factor);
    }

    /// <summary>Shrinks the coherent parts if it must, so that the state and the detector stay physical.</summary>
    private static QubitNoise KeptPhysical(QubitNoise noise)
    {
        var stateRoom = Math.Sqrt(4 * noise.Preparation * (1 - noise.Preparation));
        var detectorRoom = Math.Sqrt(
            Math.Min(noise.Readout0 * (1 - noise.Readout1), noise.Readout1 * (1 - noise.Readout0))
        );
        var stateShrink = ShrinkToFit(noise.X0, noise.Y0, stateRoom);
        var detectorShrink = ShrinkToFit(noise.PiX, noise.PiY, detectorRoom);
        return noise with
        {
            X0 = noise.X0 * stateShrink,
            Y0 = noise.Y0 * stateShrink,
            PiX = noise.PiX * detectorShrink,
            PiY = noise.PiY * detectorShrink,
        };
    }

    private static double ShrinkToFit(double x, double y, double room) =>
        Math.Min(1, room / (TinyLength + double.Hypot(x, y)));

    private QubitNoise Apply(QubitNoise noise, DateTimeOffset time, Random random)
    {
        var changes = Changes.Where(change => change.Affects(noise.Qubit!.Value, time)).ToList();
        var readoutFactor = DrawFactor(changes.Where(change => !change.Preparation), time, random);
        var preparationFactor = DrawFactor(changes.Where(change => change.Preparation), time, random);
        var moved = noise with
        {
            Readout0 = Scaled(noise.Readout0, readoutFactor),
            Readout1 = Scaled(noise.Readout1, readoutFactor),
            Preparation = Scaled(noise.Preparation, preparationFactor),
        };
        return KeptPhysical(moved);
    }

    private double DrawFactor(IEnumerable<SimulatedChange> changes, DateTimeOffset time, Random random)
    {
        var logFactor = Normal.Sample(random, 0, Wander) + changes.Sum(change => change.LogFactor(time));
        return Math.Exp(Math.Clamp(logFactor, -LargestLogFactor, LargestLogFactor));
    }
}
