using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Bounds;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class BoundsTests
{
    private static readonly SweepSettings Settings = new() { Protocols = ["bounds"] };
    private static readonly QubitNoise Noisy = new()
    {
        Preparation = 0.01,
        Readout0 = 0.02,
        Readout1 = 0.05,
    };

    /// <summary>The reference values are for an ancilla whose contrast is about 0.99.</summary>
    [Theory]
    [InlineData("depolarizing", 0.0051, 0.0254)]
    [InlineData("depolarizing on each qubit", 0.0032, 0.0234)]
    [InlineData("IX", 0.0097, 0.0299)]
    [InlineData("XI", 0, 0.0201)]
    [InlineData("XX", 0.0097, 0.0299)]
    public void Table_I_holds_the_truth_under_each_noise(string noise, double least, double most)
    {
        var bounds = Lab.Experiment(
                Lab.Pair(Noisy, new QubitNoise { Preparation = 0.005 }, Lab.Noise(noise)),
                Settings
            )(null)
            .Qubits[0]
            .Bounds!;
        Assert.Equal(0.01, bounds.GateError.Value, 6e-5);
        Assert.Equal(least, bounds.Preparation.Least.Value, 1e-4);
        Assert.Equal(most, bounds.Preparation.Most.Value, 1e-4);
        AssertHolds(bounds);
    }

    [Theory]
    [InlineData(0, 1, 526.2)]
    [InlineData(1, 0, 561.7)]
    [InlineData(2, 1, 568.9)]
    [InlineData(3, 2, 412.4)]
    [InlineData(4, 3, 341.3)]
    public void Under_the_relaxation_of_Tables_II_and_III_they_hold_and_narrow_with_faster_gates(
        int qubit,
        int ancilla,
        double nanoseconds
    )
    {
        double[] t1 = [75.9, 134.667, 120.21, 137.32, 100.68],
            t2 = [140.18, 96.34, 87.25, 94.1, 133.12];
        BoundsEstimates Run(double scale)
        {
            QubitNoise Relaxing(int index) => Noisy with { T1 = t1[index], T2 = t2[index], GateTime = 35.6 * scale };
            var bounds = Lab.Experiment(
                    Lab.Pair(Relaxing(qubit), Relaxing(ancilla), new CouplerNoise { GateTime = nanoseconds * scale }),
                    Settings
                )(null)
                .Qubits[0]
                .Bounds!;
            AssertHolds(bounds);
            return bounds;
        }

        var (slow, fast) = (Run(1), Run(0.2));
        Assert.True(
            fast.Preparation.Upper - fast.Preparation.Lower < (slow.Preparation.Upper - slow.Preparation.Lower) / 4
        );
        Assert.True(fast.Readout.Upper - fast.Readout.Lower < (slow.Readout.Upper - slow.Readout.Lower) / 4);
    }

    [Fact]
    [Slow("draws many seeds")]
    public void The_error_bars_of_the_gate_error_and_of_the_ends_cover()
    {
        var experiment = Lab.Experiment(Lab.Pair(Noisy, Noisy, Lab.Noise("depolarizing")), Settings);
        var fits = Enumerable.Range(0, 500).Select(seed => experiment(seed).Qubits[0].Bounds!).ToList();
        Assert.InRange(Lab.Coverage(fits.Select(fit => fit.GateError), 0.01), 0.92, 0.98);

        // Table I's upper end, with α = 0.98 × 0.93 and β = α × 0.98 × (1 − 0.16/15).
        Assert.InRange(
            Lab.Coverage(
                fits.Select(fit => fit.Preparation.Most),
                (1 - 0.98 * (1 - 0.16 / 15)) / 2 + 0.01 / (0.98 * 0.93)
            ),
            0.92,
            0.98
        );
        Assert.All(fits, AssertHolds);
    }

    [Theory]
    [InlineData(TwoQubitGate.Cz)]
    [InlineData(TwoQubitGate.Ecr)]
    public void Every_cycle_gives_its_ideal_outcome(TwoQubitGate gate) =>
        Assert.All(
            CycleBenchmark.Circuits(
                new GroupContext(
                    [0, 1],
                    new NativeGates(Lab.Pair(Noisy, Noisy, gate: gate)),
                    Settings with
                    {
                        Seed = 1,
                    }
                )
            ),
            circuit =>
                Assert.Equal(
                    1,
                    new QasmProgram(OpenQasm.Write(circuit.Circuit)).Evolve([0, 1], 0)[circuit.Ideal].Magnitude,
                    1e-10
                )
        );

    [Fact]
    public void Algorithm_1_sees_a_correlated_preparation_error_and_frees_the_detector_of_it()
    {
        var device = new Device
        {
            QubitCount = 4,
            Simulator = new NoiseModel
            {
                Qubits = [Noisy with { X0 = 0.1 }],
                Correlations = [new() { Qubits = [0, 3], Preparation = 0.02 }],
            },
        };
        var experiment = new GroupPreparation([0, 2, 3], ancilla: 1, TwoQubitGate.Ecr, [(0, 1), (1, 2), (3, 1)]);
        var result = experiment.Fit(Run(device, experiment.Circuits));

        Assert.Equal(0.99 * (0.98 * 0.01 * 0.01 + 0.02 * 0.99 * 0.99), result.Probabilities[0b101].Value, 1e-8);
        Assert.Equal(0.02 * 0.98 * 0.98 * 0.98, result.Covariances[0][2].Value, 1e-8);
        Assert.Equal(0, result.Covariances[0][1].Value, 1e-8);
        Assert.Equal(0.02 * 0.05 * 0.95, result.Readout[0b101][0b110].Value, 1e-8);
    }

    [Fact]
    public void Cooling_has_the_corrected_factor_and_its_circuits_recover_the_errors_of_Eq_48()
    {
        Assert.Equal(0.38912, AlgorithmicCooling.CooledError(0.0242911, 0.277084) / 0.0242911, 1e-5);
        var device = Lab.Pair(
            new QubitNoise
            {
                Preparation = 0.0242911,
                Readout0 = 0.115404,
                Readout1 = 0.315404,
            },
            new QubitNoise
            {
                Preparation = 0.0172848,
                Readout0 = 0.269102,
                Readout1 = 0.269102,
            }
        );
        var experiment = new AlgorithmicCooling(0, 1, TwoQubitGate.Cz);
        var result = experiment.Fit(Run(device, experiment.Circuits));
        Assert.Equal(
            [0.0242911, 0.215404, 0.38912 * 0.0242911],
            [result.Preparation.Value, result.Readout.Value, result.Cooled.Value],
            (a, b) => Math.Abs(a - b) < 1e-6
        );
    }

    private static Dictionary<string, Counts> Run(Device device, IEnumerable<QasmCircuit> circuits) =>
        circuits.ToDictionary(
            circuit => circuit.Id,
            circuit => Lab.Exact(new Simulator(device).Probabilities(OpenQasm.Read(circuit.Qasm)))
        );

    private static void AssertHolds(BoundsEstimates bounds)
    {
        Assert.InRange(0.01, bounds.Preparation.Lower, bounds.Preparation.Upper);
        Assert.InRange(0.035, bounds.Readout.Lower, bounds.Readout.Upper);
    }
}
