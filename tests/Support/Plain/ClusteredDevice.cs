using MathNet.Numerics.Random;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Testing;

/// <summary>
/// Qubits that are read shot by shot. In a group, the last one's being 1 adds to the first one's error, and the first
/// two are sometimes flipped together.
/// </summary>
internal sealed class ClusteredDevice(double[] error0, double[] error1, int[][] groups)
{
    public double Crosstalk { get; init; } = 0.03;

    public double Together { get; init; } = 0.02;

    /// <summary>Every qubit's δ_SP.</summary>
    public double Preparation { get; init; }

    public int[] Qubits => [.. Enumerable.Range(0, error0.Length)];

    public Calibration Calibration =>
        new() { Qubits = [.. Qubits.Select(OfQubit)], Clusters = [.. groups.Select(OfGroup)] };

    /// <summary>Errors of 0.5–2% and 2–4%.</summary>
    public static (double[] Error0, double[] Error1) Errors(int width, Random random) =>
        (
            [.. random.NextDoubles(width).Select(share => 0.005 + 0.015 * share)],
            [.. random.NextDoubles(width).Select(share => 0.02 + 0.02 * share)]
        );

    /// <summary>Disjoint groups of qubits in random places.</summary>
    public static int[][] Groups(int width, int count, int size, Random random)
    {
        int[] qubits = [.. Enumerable.Range(0, width)];
        random.Shuffle(qubits);
        return [.. qubits.Chunk(size).Take(count)];
    }

    public Dictionary<string, int> ReadGhz(int shots, Random random) =>
        Read(shots, random, () => [.. Enumerable.Repeat(random.Next(2), error0.Length)]);

    /// <summary>Reads states that are already prepared, with a bit for each qubit.</summary>
    public Dictionary<string, int> Read(int shots, Random random, Func<int[]> nextState)
    {
        var counts = new Dictionary<string, int>();
        for (var shot = 0; shot < shots; shot++)
        {
            var state = nextState();
            var errors = state.Select((bit, qubit) => bit == 0 ? error0[qubit] : error1[qubit]).ToArray();
            int[] read = [.. state];
            foreach (var group in groups)
            {
                errors[group[0]] += Crosstalk * state[group[^1]];
                var flip = random.NextDouble() < Together ? 1 : 0;
                read[group[0]] ^= flip;
                read[group[1]] ^= flip;
            }

            var digits = read.Select(
                (bit, qubit) => (char)('0' + (random.NextDouble() < errors[qubit] ? 1 - bit : bit))
            );
            var key = new string([.. digits.Reverse()]);
            counts[key] = counts.GetValueOrDefault(key) + 1;
        }

        return counts;
    }

    /// <summary>The chance of a group's reading, given its true state.</summary>
    public double Chance(int[] group, int read, int state)
    {
        double OfFlips(int flips) =>
            group
                .Select(
                    (qubit, member) =>
                    {
                        var error = (state >> member & 1) == 0 ? error0[qubit] : error1[qubit];
                        error += member == 0 ? Crosstalk * (state >> (group.Length - 1)) : 0;
                        return (flips >> member & 1) == 1 ? error : 1 - error;
                    }
                )
                .Aggregate((first, second) => first * second);
        return (1 - Together) * OfFlips(read ^ state) + Together * OfFlips(read ^ state ^ 0b11);
    }

    private QubitCalibration OfQubit(int qubit)
    {
        var fromPreparation = Preparation * (1 - error0[qubit] - error1[qubit]);
        return new QubitCalibration
        {
            Qubit = qubit,
            Spam0 = new(error0[qubit] + fromPreparation, 0),
            Spam1 = new(error1[qubit] + fromPreparation, 0),
            Preparation = new(Preparation, 0),
        };
    }

    private ReadoutCluster OfGroup(int[] group)
    {
        int[] states = [.. Enumerable.Range(0, 1 << group.Length)];
        double OfFlips(int flips) =>
            Math.Pow(Preparation, int.PopCount(flips)) * Math.Pow(1 - Preparation, group.Length - int.PopCount(flips));
        double Entry(int read, int asked) => states.Sum(state => OfFlips(state ^ asked) * Chance(group, read, state));
        return new ReadoutCluster
        {
            Qubits = group,
            Matrix = Array.ConvertAll(states, read => Array.ConvertAll(states, asked => Entry(read, asked))),
            StdErrors = Array.ConvertAll(states, _ => new double[states.Length]),
        };
    }
}
