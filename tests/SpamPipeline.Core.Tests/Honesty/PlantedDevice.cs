using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>
/// Separate, equal pairs of qubits whose errors are known. The simulator gives the states before they are read, and
/// the readout is worked out here.
/// </summary>
internal sealed class PlantedDevice(Flaws flaws, int pairs = 1)
{
    public static readonly DateTimeOffset Start = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private const int Both = 0b11;

    /// <summary>Whatever is not part of a sweep runs once it has ended.</summary>
    private const double AfterSweep = 1;

    private readonly Dictionary<(string Protocols, double Preparation), RecordedSweep> _sweeps = [];
    private readonly Dictionary<(Circuit Circuit, double? Preparation), double[]> _states = [];

    public NativeGates Gates => new(Build(preparation: null));

    /// <summary>Sweeps with protocols joined by "+". "group" also names the first pair as a group.</summary>
    public Calibration Sweep(
        string protocols,
        Condition condition,
        int seed,
        int hour = 0,
        PreparationEstimator? estimator = null,
        long? shots = null
    )
    {
        var key = (protocols, condition.Preparation);
        if (!_sweeps.TryGetValue(key, out var sweep))
            _sweeps[key] = sweep = new RecordedSweep(Build(condition.Preparation), Settings(protocols.Split('+')));
        double[] Misread(double[] states, double progress) => Read(states, condition, progress);
        return sweep.Run(seed, Start.AddHours(hour), Misread, shots, estimator);
    }

    /// <summary>A vendor's file: the combined errors from all zeros and all ones, and nothing else.</summary>
    public Calibration Import(Condition condition, Random random, int hour)
    {
        const int Shots = 8192;
        var zeros = Run(Gates.Circuit().Measure(0, 1), condition, Shots, random).Outcomes.ToDense();
        var ones = Run(Gates.Circuit().X(0).X(1).Measure(0, 1), condition, Shots, random).Outcomes.ToDense();
        static Estimate Rate(double errors) => new(errors / Shots, Math.Sqrt(errors * (1 - errors / Shots)) / Shots);
        QubitCalibration Listed(int qubit) =>
            new()
            {
                Qubit = qubit,
                Spam0 = Rate(zeros[1 << qubit] + zeros[Both]),
                Spam1 = Rate(ones[Both ^ (1 << qubit)] + ones[0]),
            };
        return new Calibration { MeasuredAt = Start.AddHours(hour), Qubits = [Listed(0), Listed(1)] };
    }

    public Counts Run(Circuit circuit, Condition condition, long shots, Random random) =>
        Lab.Draw(Read(States(circuit, condition.Preparation), condition), shots, random);

    /// <summary>What a perfect detector would see; with no preparation error given, after a perfect reset.</summary>
    public double[] States(Circuit circuit, double? preparation)
    {
        if (!_states.TryGetValue((circuit, preparation), out var states))
            _states[(circuit, preparation)] = states = new Simulator(Build(preparation)).Probabilities(circuit);
        return states;
    }

    public double TruePreparation(Condition condition) => Either(condition.Preparation, flaws.JointPreparationFlip);

    /// <summary>The chance of misreading a qubit in this state, averaged over its neighbour's.</summary>
    public double TrueReadout(Condition condition, int state) =>
        Either(OwnError(condition, state, AfterSweep) + flaws.Crosstalk / 2, flaws.JointReadoutFlip);

    /// <summary>Turns the distribution of a pair's states into that of its readings.</summary>
    public double[] Read(double[] states, Condition condition, double progress = AfterSweep)
    {
        var readings = new double[states.Length];
        for (var state = 0; state < states.Length; state++)
        {
            var extra = state is 0 or Both ? 0 : flaws.Crosstalk;
            var first = OwnError(condition, state & 1, progress) + extra;
            var second = OwnError(condition, state >> 1, progress) + extra;
            for (var wrong = 0; wrong <= Both; wrong++)
            {
                var chance = states[state] * Chance(first, wrong & 1) * Chance(second, wrong >> 1);
                readings[state ^ wrong] += chance * (1 - flaws.JointReadoutFlip);
                readings[state ^ wrong ^ Both] += chance * flaws.JointReadoutFlip;
            }
        }

        return readings;
    }

    private static double Chance(double error, int isWrong) => isWrong == 1 ? error : 1 - error;

    /// <summary>The chance that exactly one of two independent flips happens.</summary>
    private static double Either(double first, double second) => first + second - 2 * first * second;

    /// <summary>Each sweep that is recorded draws its own random circuits.</summary>
    private SweepSettings Settings(string[] names) =>
        new()
        {
            Seed = _sweeps.Count + 1,
            Protocols = [.. names.Except(["group"])],
            Groups = names.Contains("group")
                ?
                [
                    [0, 1],
                ]
                : null,
        };

    private double OwnError(Condition condition, int state, double progress) =>
        (state == 0 ? condition.Readout0 : condition.Readout1) + flaws.Drift * progress;

    private Device Build(double? preparation)
    {
        int[][] coupled = [.. Enumerable.Range(0, 2 * pairs).Chunk(2)];
        var flipsTogether = preparation is not null && flaws.JointPreparationFlip > 0;
        CorrelatedNoise JointFlip(int[] pair) => new() { Qubits = pair, Preparation = flaws.JointPreparationFlip };
        return new Device
        {
            QubitCount = 2 * pairs,
            Couplings = [.. coupled, .. coupled.Select(pair => new[] { pair[1], pair[0] })],
            TwoQubitGate = flaws.Gate,
            Simulator = new NoiseModel
            {
                Qubits = [flaws.Pulses with { Preparation = preparation ?? 0 }],
                Couplers = [flaws.Coupler],
                Correlations = flipsTogether ? [.. coupled.Select(JointFlip)] : null,
            },
        };
    }
}
