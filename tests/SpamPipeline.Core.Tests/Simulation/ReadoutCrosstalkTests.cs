using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class ReadoutCrosstalkTests
{
    private static readonly Device Line = new()
    {
        QubitCount = 70,
        Couplings = [.. Enumerable.Range(0, 69).Select(qubit => new[] { qubit, qubit + 1 })],
        TwoQubitGate = TwoQubitGate.Cx,
    };

    [Fact]
    public void A_bit_follows_the_sources_state_and_not_what_was_read_from_it()
    {
        var source = new QubitNoise
        {
            Qubit = 5,
            Preparation = 0.1,
            Readout0 = 0.05,
            Readout1 = 0.2,
        };
        var simulator = With(new NoiseModel { Qubits = [source], Crosstalk = [On(0, from: 5)] });
        var circuit = Flipping(5).Measure(0, 5);

        // The source is in 1 nine times in ten. Qubit 0 is the lower bit.
        double[] expected =
        [
            0.1 * 0.95 + 0.9 * 0.2 * 0.7,
            0.9 * 0.2 * 0.3,
            0.1 * 0.05 + 0.9 * 0.8 * 0.7,
            0.9 * 0.8 * 0.3,
        ];
        Assert.Equal(expected, simulator.Probabilities(circuit), (a, b) => Math.Abs(a - b) < 1e-12);
        var counts = simulator.Run(circuit, 10_000_000, new Random(1)).ToDictionary();
        Assert.All(["00", "01", "10", "11"], (key, outcome) =>
            Assert.Equal(expected[outcome], counts[key] / 1e7, 1e-3)
        );
    }

    [Fact]
    public void The_source_may_be_idle_or_unmeasured_or_in_another_group()
    {
        var simulator = With(new NoiseModel { Crosstalk = [On(0, from: 5), On(0, from: 6)] });
        var victim = Flipping(0).Measure(0);
        Assert.Equal(0, simulator.Probabilities(victim)[0], 1e-12);
        Assert.Equal(0.1, simulator.Probabilities(Flipping(0, 5).Measure(0))[0], 1e-12);
        Assert.Equal(0.1, simulator.During(victim, Flipping(6).Measure(5, 6)).Probabilities(victim)[0], 1e-12);

        // Each of two reads has its own chance.
        Assert.Equal(0.01, simulator.Probabilities(Flipping(0, 5).Measure(0, 0))[0], 1e-12);
    }

    [Fact]
    public void A_chain_may_link_more_qubits_than_a_density_matrix_holds()
    {
        var chain = Enumerable.Range(1, 69).Select(qubit => On(qubit, from: qubit - 1) with { Readout0 = 1 });
        var circuit = Flipping(3, 63, 67).Measure([.. Enumerable.Range(0, 70)]);
        var read = Assert.Single(
            With(new NoiseModel { Crosstalk = [.. chain] }).Run(circuit, 1, new Random(3)).ToDictionary()
        );
        Assert.All([4, 64, 68], qubit => Assert.Equal('1', read.Key[69 - qubit]));
        Assert.All([0, 2, 5, 65, 69], qubit => Assert.Equal('0', read.Key[69 - qubit]));
    }

    [Fact]
    public void A_sweep_without_a_store_feels_the_groups_that_run_beside_each()
    {
        var noise = new NoiseModel
        {
            Crosstalk = [On(0, from: 3) with { Readout0 = 0.2, Readout1 = 0.2 }],
            Disturbances =
            [
                new()
                {
                    Qubit = 2,
                    Source = 1,
                    Readout = 0.05,
                },
            ],
        };
        var device = Line with
        {
            QubitCount = 4,
            Couplings =
            [
                [0, 1],
                [2, 3],
            ],
            Simulator = noise,
        };
        var settings = new SweepSettings
        {
            Protocols = ["readout"],
            Shots = 1_000_000,
            Seed = 1,
        };

        var qubits = SimulatedSweep.Run(device, settings).Qubits;

        // The source is in 1 in half of the circuits.
        Assert.Equal(0.2, qubits[0].Spam0!.Value + qubits[0].Spam1!.Value, 0.003);
        Assert.Equal(0.05, qubits[2].Spam0!.Value, 0.002);
    }

    [Theory]
    [InlineData(0, 0.1, "another qubit")]
    [InlineData(70, 0.1, "70")]
    [InlineData(1, 1.5, "readout0 of the crosstalk on qubit 0")]
    public void Impossible_crosstalk_is_refused(int source, double chance, string cause)
    {
        var noise = new NoiseModel { Crosstalk = [On(0, source) with { Readout0 = chance }] };
        var error = Assert.Throws<InvalidInputException>(() => noise.Check(Line, new HashSet<Edge>()));
        Assert.Contains(cause, error.Message);
    }

    private static ReadoutCrosstalk On(int qubit, int from) =>
        new()
        {
            Qubit = qubit,
            Source = from,
            Readout0 = 0.3,
            Readout1 = 0.1,
        };

    private static Simulator With(NoiseModel noise) => new(Line with { Simulator = noise });

    private static CircuitBuilder Flipping(params int[] qubits) =>
        qubits.Aggregate(new NativeGates(Line).Circuit(), (circuit, qubit) => circuit.Pauli(qubit, x: true, z: false));
}
