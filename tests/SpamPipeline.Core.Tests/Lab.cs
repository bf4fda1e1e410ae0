using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

/// <summary>Runs protocols on the simulator without the pipeline.</summary>
internal static class Lab
{
    private static int[][] OneWay =>
        [
            [0, 1],
        ];

    private static int[][] BothWays =>
        [
            [0, 1],
            [1, 0],
        ];

    public static Device Pair(
        QubitNoise first,
        QubitNoise second,
        CouplerNoise? coupler = null,
        TwoQubitGate gate = TwoQubitGate.Cx
    ) =>
        new()
        {
            QubitCount = 2,
            Couplings = gate == TwoQubitGate.Cx ? BothWays : OneWay,
            TwoQubitGate = gate,
            Simulator = new NoiseModel
            {
                Qubits = [first with { Qubit = 0 }, second with { Qubit = 1 }],
                Couplers = [coupler ?? new CouplerNoise()],
            },
        };

    /// <summary>The gate noise of each row of the table in docs/preparation.md, at a gate error of 0.01.</summary>
    public static CouplerNoise Noise(string name) =>
        name switch
        {
            "depolarizing" => new CouplerNoise { Depolarizing = 0.01 },
            "depolarizing on each qubit" => new CouplerNoise
            {
                Pauli = (from a in "IXYZ" from b in "IXYZ" where a != 'I' || b != 'I' select $"{a}{b}").ToDictionary(
                    pauli => pauli,
                    pauli => pauli.Aggregate(1.0, (product, letter) => product * (letter == 'I' ? 0.995 : 0.005 / 3))
                ),
            },
            _ => new CouplerNoise { Pauli = new Dictionary<string, double> { [name] = 0.01 } },
        };

    /// <summary>Counts so large that shot noise and rounding vanish.</summary>
    public static Counts Exact(double[] probabilities) =>
        Of([.. probabilities.Select(probability => Math.Round(probability * 1e11))]);

    public static Counts Of(double[] counts) =>
        Counts.From(
            counts.Select(
                (count, outcome) =>
                    KeyValuePair.Create(Convert.ToString(outcome, 2).PadLeft(int.Log2(counts.Length), '0'), count)
            )
        );

    public static Counts Draw(double[] probabilities, long shots, Random random) =>
        Of([.. Sampling.Multinomial(random, shots, probabilities).Select(count => (double)count)]);

    /// <summary>
    /// Simulates a group's circuits once. The result fits a fresh draw for a seed, or the exact probabilities for none.
    /// </summary>
    public static Func<int?, GroupFit> Experiment(
        Device device,
        SweepSettings? settings = null,
        IReadOnlyList<int>? qubits = null,
        bool named = false
    )
    {
        settings ??= new SweepSettings();
        var group = new GroupContext(
            qubits ?? [0, 1],
            new NativeGates(device),
            settings with
            {
                Seed = settings.Seed ?? 1,
            },
            named
        );
        var simulator = new Simulator(device);
        var circuits = ProtocolCatalog
            .Circuits(group)
            .Select(circuit => (Circuit: circuit, Probabilities: simulator.Probabilities(circuit.Circuit)))
            .ToList();
        return seed =>
        {
            var random = Seeds.Stream(seed ?? 0, "lab");
            return ProtocolCatalog.Fit(
                group,
                [
                    .. circuits.Select(entry => new Observation(
                        entry.Circuit.Setting,
                        entry.Circuit.Ideal,
                        seed is null
                            ? Exact(entry.Probabilities)
                            : Draw(entry.Probabilities, entry.Circuit.Shots, random)
                    )),
                ]
            );
        };
    }

    public static Calibration Calibration(params IEnumerable<(double Spam0, double Spam1)> errors) =>
        new()
        {
            Qubits =
            [
                .. errors.Select(
                    (error, qubit) =>
                        new QubitCalibration
                        {
                            Qubit = qubit,
                            Spam0 = new(error.Spam0, 0),
                            Spam1 = new(error.Spam1, 0),
                        }
                ),
            ],
        };

    /// <summary>
    /// The calibration that a perfect measurement of a simulated device would give, by Yu and Wei's Eq. 3.
    /// </summary>
    public static Calibration Truth(Device device) =>
        new()
        {
            Qubits =
            [
                .. device
                    .Simulator!.ByQubit(device.QubitCount)
                    .Select(
                        (noise, qubit) =>
                            new QubitCalibration
                            {
                                Qubit = qubit,
                                Spam0 = new(
                                    noise.Readout0 + (1 - noise.Readout0 - noise.Readout1) * noise.Preparation,
                                    0
                                ),
                                Spam1 = new(
                                    noise.Readout1 + (1 - noise.Readout0 - noise.Readout1) * noise.Preparation,
                                    0
                                ),
                                Preparation = new(noise.Preparation, 0),
                            }
                    ),
            ],
        };

    public static Device Chain(int qubits, QubitNoise noise) =>
        new()
        {
            QubitCount = qubits,
            Couplings = [.. Enumerable.Range(1, qubits - 1).Select(qubit => new[] { qubit - 1, qubit })],
            TwoQubitGate = TwoQubitGate.Cz,
            Simulator = new NoiseModel { Qubits = [noise] },
        };

    public static double[] Dense(IReadOnlyDictionary<string, double> distribution, int width) =>
        [
            .. Enumerable
                .Range(0, 1 << width)
                .Select(outcome => distribution.GetValueOrDefault(Convert.ToString(outcome, 2).PadLeft(width, '0'))),
        ];

    public static double Coverage(IEnumerable<Estimate> estimates, double truth) =>
        estimates.Average(estimate => Math.Abs(estimate.Value - truth) <= 1.96 * estimate.StdError ? 1 : 0);

    public static ReadoutInverse CombinedInverse(
        KnownErrors known,
        IReadOnlyList<int> qubits,
        IReadOnlyList<ReadoutCluster> clusters
    )
    {
        var errors = qubits.ToDictionary(qubit => qubit, qubit => QubitErrors.Of(known, qubit, separates: false));
        return new ProductReadout(qubits, errors, clusters).Inverse;
    }
}
