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
    [InlineData(0, true)]
    [InlineData(1, true)]
    [InlineData(0, false)]
    [InlineData(1, false)]
    public void Patterns_are_the_sum_over_a_qubits_histories(int asked, bool flips)
    {
        var truth = new ReadQubit(0.02)
        {
            Leakage = 0.03,
            LeakedReadsOne = 0.8,
            Memory = 0.1,
            StartsLeaked = 0.04,
            FlipError = flips ? 0 : 1,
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
            LeakedStart = truth.StartsLeaked,
        };

        var circuit = Circuit.Pauli(0, x: asked == 1, z: false).Measure(0, 0, 0, 0) with { Flipped = flips ? [0] : [] };
        var found = With(noise).Probabilities(circuit);
        Assert.All(truth.Patterns(asked), (chance, pattern) => Assert.Equal(chance, found[pattern], 1e-12));
    }

    [Fact]
    public void The_X_between_the_reads_has_the_error_of_any_pulse()
    {
        var circuit = Circuit.Measure(0, 0) with { Flipped = [0] };
        var found = With(new QubitNoise { Depolarizing = 0.1 }).Probabilities(circuit);
        Assert.Equal([0.05, 0, 0.95, 0], found, (expected, actual) => Math.Abs(expected - actual) < 1e-12);
    }

    [Fact]
    public void A_qubit_that_starts_leaked_reads_one_and_controls_nothing()
    {
        var found = With(new QubitNoise { LeakedStart = 0.1 }).Probabilities(Circuit.X(0).Cnot(0, 1).Measure(0, 1));

        // The target stays in 0 only if the control alone is leaked.
        Assert.Equal([0, 0.09, 0, 0.91], found, (expected, actual) => Math.Abs(expected - actual) < 1e-12);
    }

    [Fact]
    public void The_X_is_written_between_the_middle_reads_and_read_back()
    {
        var first = Circuit.Measure(0, 0, 0, 0) with { Flipped = [0] };
        var text = OpenQasm.Write(Circuits.Circuit.Beside([first, Circuit.Measure(1, 1)]));

        Assert.Equal([(0, 2)], new QasmProgram(text).Flips);
        Assert.Equal([0], OpenQasm.ReadUnchanged(text).Flipped);
        Assert.Throws<InvalidInputException>(() => OpenQasm.ReadUnchanged(text.Replace("x $0", "sx $0")));
        Assert.Throws<InvalidInputException>(() => OpenQasm.ReadUnchanged(text.Replace("x $0", "x $1")));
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
