using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Devices.Noise;

/// <summary>How a simulated device's preparation and readout errors change from sweep to sweep.</summary>
internal sealed record SimulatedDrift
{
    private const double LargestError = 0.5;

    /// <summary>The standard deviation of the log of each qubit's errors, drawn afresh for each sweep.</summary>
    public double Wander { get; init; }

    public IReadOnlyList<SimulatedChange> Changes { get; init; } = [];

    /// <summary>The device as one sweep finds it.</summary>
    public static Device Apply(Device device, DateTimeOffset time, long seed)
    {
        if (device.Simulator is not { Drift: { } drift } noise)
            return device;
        var random = Seeds.Stream(seed, "wander");
        return device with
        {
            Simulator = noise with
            {
                Qubits =
                [
                    .. noise
                        .ByQubit(device.QubitCount)
                        .Select((qubit, index) => drift.Apply(qubit with { Qubit = index }, time, random)),
                ],
            },
        };
    }

    public void Check(Device device)
    {
        Require.Rate(Wander, "simulator.drift.wander");
        Require.NoNulls(Changes, "simulator.drift.changes");
        foreach (var change in Changes)
        {
            Require.That(
                change is { Factor: > 0 and <= 1e6, FactorPerDay: > 0 and <= 1e6 },
                "A simulated change's factor and factorPerDay must be above 0 and at most 1e6."
            );
            Array.ForEach(change.Qubits ?? [], device.CheckQubit);
        }
    }

    private QubitNoise Apply(QubitNoise noise, DateTimeOffset time, Random random)
    {
        double Factor(bool preparation) =>
            Math.Exp(
                Math.Clamp(
                    Normal.Sample(random, 0, Wander)
                        + Changes
                            .Where(change =>
                                change.Preparation == preparation
                                && time >= change.At
                                && change.Qubits?.Contains(noise.Qubit!.Value) != false
                            )
                            .Sum(change =>
                                Math.Log(change.Factor) + (time - change.At).TotalDays * Math.Log(change.FactorPerDay)
                            ),
                    -50,
                    50
                )
            );
        static double Scaled(double error, double factor) => Math.Min(Math.Max(error, LargestError), error * factor);
        var (readout, preparation) = (Factor(preparation: false), Factor(preparation: true));
        var moved = noise with
        {
            Readout0 = Scaled(noise.Readout0, readout),
            Readout1 = Scaled(noise.Readout1, readout),
            Preparation = Scaled(noise.Preparation, preparation),
        };

        // The coherent parts shrink if they must, so that the state and the detector stay physical.
        var state = Math.Min(
            1,
            Math.Sqrt(4 * moved.Preparation * (1 - moved.Preparation)) / (1e-300 + double.Hypot(noise.X0, noise.Y0))
        );
        var detector = Math.Min(
            1,
            Math.Sqrt(Math.Min(moved.Readout0 * (1 - moved.Readout1), moved.Readout1 * (1 - moved.Readout0)))
                / (1e-300 + double.Hypot(noise.PiX, noise.PiY))
        );
        return moved with
        {
            X0 = noise.X0 * state,
            Y0 = noise.Y0 * state,
            PiX = noise.PiX * detector,
            PiY = noise.PiY * detector,
        };
    }
}

/// <summary>From some time on, multiplies some qubits' readout errors, or their preparation error, at once and day by day.</summary>
internal sealed record SimulatedChange
{
    /// <summary>All, if absent.</summary>
    public int[]? Qubits { get; init; }

    public required DateTimeOffset At { get; init; }

    public double Factor { get; init; } = 1;

    public double FactorPerDay { get; init; } = 1;

    public bool Preparation { get; init; }
}
