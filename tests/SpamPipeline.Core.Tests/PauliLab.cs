using System.Globalization;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Tests;

/// <summary>Like qubits whose counts are written down in closed form, apart from the simulator and the fits.</summary>
/// <param name="Width">The number of qubits, which are measured as one group.</param>
/// <param name="Readout0">P(read 1 | 0).</param>
/// <param name="Readout1">P(read 0 | 1).</param>
/// <param name="Pulse">What one pulse leaves of the Bloch vector.</param>
internal sealed record PauliLab(int Width, double Readout0, double Readout1, double Pulse = 0.997)
{
    public const long Shots = 16384;

    /// <summary>The extra readout error of each qubit when the next one's state differs.</summary>
    public double Crosstalk { get; init; }

    public int[] Qubits => [.. Enumerable.Range(0, Width)];

    /// <summary>What the average random circuit reads. Of the 24 Cliffords, 20 have a pulse.</summary>
    public double[] Reads(int depth, int input)
    {
        var signal = Math.Pow((4 + 20 * Pulse) / 24, depth + 1);
        double[] distribution = [1];
        for (var bit = 0; bit < Width; bit++)
        {
            var ideal = (input >> bit) & 1;
            var extra = ideal == ((input >> ((bit + 1) % Width)) & 1) ? 0 : Crosstalk;
            var isOne = (1 - (1 - 2 * ideal) * signal) / 2;
            var readsOne = isOne * (1 - Readout1 - extra) + (1 - isOne) * (Readout0 + extra);
            distribution = [.. distribution.Select(p => p * (1 - readsOne)), .. distribution.Select(p => p * readsOne)];
        }

        return distribution;
    }

    /// <summary>Gives a pauli sweep for each seed, or one without shot noise for none.</summary>
    public Func<int?, Calibration> Sweeps(params int[] depths)
    {
        var options = depths.Length == 0 ? new PauliOptions() : new PauliOptions { Depths = depths };
        var settings = new SweepSettings
        {
            Protocols = ["pauli"],
            Seed = 1,
            Pauli = options,
        };
        var group = new GroupContext(Qubits, new NativeGates(new Device()), settings);
        var circuits = CliffordCircuits.For(group).ToList();
        return seed =>
        {
            var random = Seeds.Stream(seed ?? 0, "pauli lab");
            Observation Observe(GroupCircuit circuit)
            {
                var depth = int.Parse(circuit.Setting.Split(' ')[1], CultureInfo.InvariantCulture);
                var reads = Reads(depth, circuit.Ideal);
                var counts = seed is null ? Lab.Exact(reads) : Lab.Draw(reads, circuit.Shots, random);
                return new Observation(circuit.Setting, circuit.Ideal, counts);
            }

            var counts = new GroupCounts([.. circuits.Select(Observe)]);
            return new Calibration
            {
                MeasuredAt = DateTimeOffset.UnixEpoch,
                Qubits = CombinedErrors(seed is null ? null : random),
                Pauli = [GroupNoiseFit.Of(group, counts, Qubits)],
            };
        };
    }

    /// <summary>An earlier calibration, after a readout sweep of these qubits an hour later.</summary>
    public Calibration ReadoutAfter(Calibration earlier, Random random)
    {
        var fresh = new Calibration { MeasuredAt = earlier.MeasuredAt?.AddHours(1), Qubits = CombinedErrors(random) };
        return Knowledge.CarryForward.Onto(fresh, earlier, earlier.Qubits.Count);
    }

    private QubitCalibration[] CombinedErrors(Random? random)
    {
        var contrast = 1 - Readout0 - Readout1 - Crosstalk;
        var spam0 = Readout0 + Crosstalk / 2;
        var spam1 = Readout1 + Crosstalk / 2 + contrast * (1 - Pulse) / 2;
        Estimate Measured(double rate) =>
            random is null
                ? new Estimate(rate, 0)
                : Estimate.OfRate(Sampling.Multinomial(random, Shots, [rate, 1 - rate])[0] / (double)Shots, Shots);
        return Array.ConvertAll(Qubits, qubit => new QubitCalibration
        {
            Qubit = qubit,
            Spam0 = Measured(spam0),
            Spam1 = Measured(spam1),
        });
    }
}
