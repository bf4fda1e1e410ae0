using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class RepeatedReadTests
{
    private static readonly Device Pair = new()
    {
        QubitCount = 2,
        Couplings =
        [
            [0, 1],
        ],
        TwoQubitGate = TwoQubitGate.Cx,
    };

    private static CircuitBuilder Circuit => new NativeGates(Pair).Circuit();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Patterns_are_the_sum_over_a_qubits_histories(int asked)
    {
        var truth = new ReadQubit(0.02)
        {
            Leakage = 0.03,
            LeakedReadsOne = 0.8,
            Memory = 0.1,
        };
        var noise = new QubitNoise
        {
            Preparation = truth.Preparation,
            Readout0 = truth.Misread0,
            Readout1 = truth.Misread1,
            ReadExcitation = truth.Excitation,
            ReadRelaxation = truth.Relaxation,
            ReadLeakage = truth.Leakage,
            LeakedReadout = truth.LeakedReadsOne,
            ReadMemory = truth.Memory,
        };

        var found = With(noise).Probabilities(Circuit.Pauli(0, x: asked == 1, z: false).Measure(0, 0, 0, 0));
        Assert.All(truth.Patterns(asked), (chance, pattern) => Assert.Equal(chance, found[pattern], 1e-12));
    }

    [Fact]
    public void A_bell_pair_stays_as_its_first_read_left_it()
    {
        var found = With(new QubitNoise()).Probabilities(Circuit.H(0).Cnot(0, 1).Measure(0, 1, 1, 0, 1));
        Assert.Equal(0.5, found[0], 1e-12);
        Assert.Equal(0.5, found[^1], 1e-12);
    }

    [Fact]
    public void Later_reads_leave_the_first_as_it_was()
    {
        var noise = new QubitNoise
        {
            Readout0 = 0.05,
            Readout1 = 0.1,
            PiX = 0.1,
            ReadRelaxation = 0.2,
        };
        var simulator = With(
            noise,
            new CorrelatedNoise
            {
                Qubits = [0, 1],
                Preparation = 0.02,
                Readout = 0.03,
            }
        );

        var once = simulator.Probabilities(Circuit.H(0).Measure(0, 1));
        var twice = simulator.Probabilities(Circuit.H(0).Measure(0, 1, 0, 1));
        Assert.All(once, (chance, first) => Assert.Equal(chance, twice.Where((_, k) => k % 4 == first).Sum(), 1e-12));
    }

    [Fact]
    public void Too_many_reads_are_refused()
    {
        var circuit = Circuit.Measure([.. Enumerable.Repeat(0, 17)]);
        var refusal = Assert.Throws<InvalidInputException>(() => With(new QubitNoise()).Run(circuit, 1, new Random(1)));
        Assert.Contains("17 bits", refusal.Message);
    }

    [Fact]
    public void Two_stuck_qubits_do_not_look_reversed_for_being_read_often()
    {
        var stuck = Counts.From(new Dictionary<string, long> { ["11110000"] = 100 });
        var circuit = new ExpectedCounts("readout", [0, 0, 0, 0, 1, 1, 1, 1], [1, 1, 1, 1, 0, 0, 0, 0], stuck);
        Assert.Null(BitOrderCheck.FindReversed([circuit]));
    }

    [Fact]
    public void A_document_in_another_order_keeps_each_qubits_reads_in_theirs()
    {
        var counts = CountsReader.Read("""{"measuredQubits":[5,3,5,3],"measurements":[[1,0,0,1]]}"""u8.ToArray());
        var read = SweepCounts.Of(new AwaitedCircuit("c0000", [3, 3, 5, 5], Shots: 1), counts);
        Assert.Equal("0110", Assert.Single(read.Counts.ToDictionary()).Key);
    }

    private static Simulator With(QubitNoise noise, params CorrelatedNoise[] correlations) =>
        new(
            Pair with
            {
                Simulator = new NoiseModel { Qubits = [noise], Correlations = correlations },
            }
        );
}
