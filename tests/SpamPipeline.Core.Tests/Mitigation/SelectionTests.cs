using System.Text.Json;
using MathNet.Numerics.Random;
using SpamPipeline.Core.Requests;

namespace SpamPipeline.Core.Tests;

public class SelectionTests(ITestOutputHelper output)
{
    private const int Width = 6;

    private static readonly (double Spam0, double Spam1)[] Errors =
    [
        .. Enumerable.Range(0, Width).Select(bit => (0.02 + 0.01 * bit, 0.09 - 0.01 * bit)),
    ];

    private static readonly int[] Qubits = [.. Enumerable.Range(0, Width)];

    private static readonly MitigationOptions Conditions = new()
    {
        Postselect = new Dictionary<int, int> { [5] = 1 },
        Conserve = [new([0, 1, 2, 3], Ones: 2)],
        Observables = [Observable.Parse("Z[0] Z[4] - 0.5*1[1] Z[2] + 2*I")],
        Marginals =
        [
            [4, 0],
        ],
        Drift = 0,
    };

    [Fact]
    public void Exact_counts_give_the_conditional_values_of_random_distributions()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var truth = RandomDistribution(seed);
            var result = new Mitigator(Lab.Calibration(Errors)).Mitigate(Lab.Exact(Misread(truth)), Qubits, Conditions);

            var (kept, given) = Conditioned(truth);
            Assert.Equal(kept, result.Kept!.Value, 1e-8);
            Assert.Equal(Observed(given), result.Expectations[0].Value, 1e-8);
            Assert.Equal(given, Lab.Dense(result.Probabilities, Width), (one, other) => Math.Abs(one - other) < 1e-8);
            var both = given.Where((_, state) => Bit(state, 4) + Bit(state, 0) == 2).Sum();
            Assert.Equal(both, result.Marginals[0].QuasiProbabilities["11"], 1e-8);
        }
    }

    [Fact]
    public void Intervals_cover_a_conditional_value_with_the_calibrations_noise()
    {
        var truth = RandomDistribution(seed: 100);
        var (kept, given) = Conditioned(truth);
        var results = Enumerable
            .Range(0, 400)
            .Select(seed =>
            {
                var random = new Random(seed);
                Estimate Measured(double error) =>
                    Estimate.OfRate(MathNet.Numerics.Distributions.Binomial.Sample(random, error, 500) / 500.0, 500);
                var qubits = Errors.Select(
                    (own, qubit) =>
                        new QubitCalibration
                        {
                            Qubit = qubit,
                            Spam0 = Measured(own.Spam0),
                            Spam1 = Measured(own.Spam1),
                        }
                );
                var options = Conditions with { Marginals = [], Distribution = false };
                return new Mitigator(new Calibration { Qubits = [.. qubits] }).Mitigate(
                    Lab.Draw(Misread(truth), 20_000, random),
                    Qubits,
                    options
                );
            })
            .ToList();

        var values = results.Select(result => new Estimate(
            result.Expectations[0].Value,
            result.Expectations[0].StdError
        ));
        Assert.InRange(Lab.Coverage(values, Observed(given)), 0.92, 0.98);
        Assert.InRange(Lab.Coverage(results.Select(result => result.Kept!), kept), 0.92, 0.98);
    }

    /// <summary>The two conditions meet in a cluster, and the second lies within a third.</summary>
    [Fact]
    public void Groups_may_share_a_cluster_and_lie_within_each_other()
    {
        const double BothFlip = 0.05;
        var truth = RandomDistribution(seed: 7);
        double[] read =
        [
            .. truth.Select((share, state) => (1 - BothFlip) * share + BothFlip * truth[state ^ 0b001100]),
        ];
        double Entry(int seen, int prepared) =>
            seen == prepared ? 1 - BothFlip
            : (seen ^ prepared) == 0b11 ? BothFlip
            : 0;
        double[][] matrix =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(seen => Enumerable.Range(0, 4).Select(prepared => Entry(seen, prepared)).ToArray()),
        ];
        var alone = Lab.Calibration(Qubits.Select(qubit => qubit is 2 or 3 ? (BothFlip, BothFlip) : (0.0, 0.0)));
        var mitigator = new Mitigator(alone with { Clusters = [new() { Qubits = [2, 3], Matrix = matrix }] });
        var options = new MitigationOptions
        {
            Conserve = [new(Qubits, 3), new([3, 4, 5], 2)],
            Observables = [Observable.Parse("Z[2]")],
        };

        var result = mitigator.Mitigate(Lab.Exact(read), Qubits, options);

        var allowed = truth
            .Index()
            .Where(each => int.PopCount(each.Index & 0b111) == 1 && int.PopCount(each.Index >> 3) == 2);
        var kept = allowed.Sum(each => each.Item);
        Assert.Equal(kept, result.Kept!.Value, 1e-8);
        Assert.Equal(
            allowed.Sum(each => each.Item * (1 - 2 * Bit(each.Index, 2))) / kept,
            result.Expectations[0].Value,
            1e-8
        );
    }

    /// <summary>
    /// Twirling makes a bit's two errors equal. Fourteen bits have too many parities for a reference.
    /// </summary>
    [Theory]
    [InlineData(6)]
    [InlineData(14)]
    public void A_reference_gives_conditional_values_at_any_width(int width)
    {
        var random = new Random(width);
        Counts Drawn(Func<int> state) =>
            Counts.From(
                Enumerable.Range(0, 40_000).CountBy(_ => Convert.ToString(state() ^ Flips(), 2).PadLeft(width, '0'))
            );
        int Flips() => Enumerable.Range(0, width).Sum(bit => random.NextDouble() < 0.03 ? 1 << bit : 0);
        int[] states = [0b011, 0b110, 0b110, 0b111];
        int[] bits = [.. Enumerable.Range(0, width)];
        var options = new MitigationOptions
        {
            Twirled = true,
            Reference = Drawn(() => 0),
            Conserve = [new(bits, 2)],
            Observables = [Observable.Parse("1[0]")],
        };

        var result = Mitigator.Uncalibrated.Mitigate(Drawn(() => states[random.Next(states.Length)]), bits, options);

        Assert.Equal(0.75, result.Kept!.Value, 3 * result.Kept.StdError!.Value);
        Assert.Equal(1.0 / 3, result.Expectations[0].Value, 3 * result.Expectations[0].StdError);
        Assert.InRange(result.Expectations[0].StdError, 0, 0.01);
    }

    [Theory]
    [Slow("draws many seeds")]
    [InlineData(32)]
    [InlineData(48)]
    public void Conserving_is_nearer_the_truth_than_selecting_the_raw_counts(int width)
    {
        var conserve = new MitigationOptions { Conserve = [new([.. Enumerable.Range(0, width)], width / 4)] };
        var recipe = KnownShapes.ByName["chemistry-40"] with { Width = width };
        var rows = Enumerable
            .Range(1001, 20)
            .Select(seed => KnownResult.Draw(recipe, seed))
            .Select(known =>
            {
                var work = known.Shape.Work;
                var kept = known.Raw.Where(each => each.Key.Count('1') == width / 4).ToList();
                var total = kept.Sum(each => each.Value);
                var (conserved, mode) = (work.Mitigate(conserve).Probabilities, known.Truth.MaxBy(each => each.Value));
                return new[]
                {
                    Shape.Distance(known.Truth, kept.ToDictionary(each => each.Key, each => each.Value / total)),
                    Shape.Distance(known.Truth, work.Mitigate().Probabilities),
                    Shape.Distance(known.Truth, conserved),
                    Shape.Distance(known.Truth, known.Shape.Perfect),
                    conserved[mode.Key] - mode.Value,
                };
            })
            .ToList();

        double[] means = [.. Enumerable.Range(0, rows[0].Length).Select(column => rows.Average(row => row[column]))];
        var written = string.Join(", ", means.Select(mean => $"{mean:F4}"));
        output.WriteLine($"selected raw, auto, conserved, perfect, the mode's bias: {written}");
        Assert.All(rows, row => Assert.True(row[2] < row[0]));
        Assert.Equal(0, means[^1], 0.01);
    }

    [Theory]
    [InlineData("""{"postselect":{"9":1}}""", "names bit 9")]
    [InlineData("""{"postselect":{"0":2}}""", "give 0 or 1")]
    [InlineData("""{"postselect":{"a":1}}""", "whole numbers")]
    [InlineData("""{"postselect":"0=1, 0=0"}""", "two values")]
    [InlineData("""{"postselect":"0"}""", "write it like 0=1")]
    [InlineData("""{"conserve":"0-2=4"}""", "cannot be met")]
    [InlineData("""{"conserve":"0,0=1"}""", "each once")]
    [InlineData("""{"conserve":"0,1=1; 1,2=1"}""", "shares only some")]
    [InlineData("""{"conserve":"0,1=0","postselect":"1=1"}""", "cannot be met")]
    [InlineData("""{"conserve":[null]}""", "conserve")]
    [InlineData("""{"conserve":"0-2=3"}""", "too few to condition on")]
    public void A_condition_that_cannot_be_used_is_refused_by_its_cause(string fields, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Ask(fields)).Message);

    [Fact]
    public void Text_and_JSON_give_the_same_conditions() =>
        Assert.Equal(
            Ask("""{"postselect":{"2":0},"conserve":[{"bits":[0,1],"ones":1}]}""").Kept,
            Ask("""{"postselect":" 2 = 0 ","conserve":"0-1=1;"}""").Kept
        );

    /// <summary>
    /// Bit 1 copies bit 0 as that was read, so without the second bit's misreads the two always agree.
    /// </summary>
    [Fact]
    public void A_bit_that_steered_the_circuit_is_left_as_it_was_read()
    {
        var (steering, last) = (Errors[0], Errors[1]);
        var one = (1 + steering.Spam0 - steering.Spam1) / 2;
        double[] read =
        [
            (1 - one) * (1 - last.Spam0),
            one * last.Spam1,
            (1 - one) * last.Spam0,
            one * (1 - last.Spam1),
        ];
        var options = new MitigationOptions
        {
            Steering = [new(Qubit: 0, Bit: 0)],
            Observables = [Observable.Parse("ZZ"), Observable.Parse("ZI")],
            Drift = 0,
        };

        var result = new Mitigator(Lab.Calibration(Errors)).Mitigate(Lab.Exact(read), [0, 1], options);

        Assert.Equal(1, result.Expectations[0].Value, 1e-8);
        Assert.Equal(1 - 2 * one, result.Expectations[1].Value, 1e-8);
        Assert.InRange(0, result.Expectations[1].Lower, result.Expectations[1].Upper);
        Assert.Equal(ErrorSource.Steering, result.Expectations[1].Dominant);
        Assert.Contains(result.Warnings, warning => warning.Code == "steeredCircuit");
    }

    private static MitigationResult Ask(string fields)
    {
        var body = """{"qubits":[0,1,2],"counts":{"001":500,"010":400,"000":100},""" + fields[1..];
        var request = Text.Json.Read<CircuitRequest>(JsonElement.Parse(body));
        return new RequestMitigator(new Mitigator(Lab.Calibration(Errors)), new CountsContext(default)).One(request);
    }

    private static int Bit(int state, int bit) => (state >> bit) & 1;

    private static double[] RandomDistribution(int seed)
    {
        var weights = new Random(seed).NextDoubles(1 << Width);
        return Array.ConvertAll(weights, weight => weight / weights.Sum());
    }

    private static double[] Misread(double[] truth)
    {
        static double OfBit(int bit, int state, int read)
        {
            var error = Bit(state, bit) == 0 ? Errors[bit].Spam0 : Errors[bit].Spam1;
            return Bit(state, bit) == Bit(read, bit) ? 1 - error : error;
        }

        double Chance(int state, int read) =>
            Qubits.Aggregate(truth[state], (all, bit) => all * OfBit(bit, state, read));
        return [.. truth.Select((_, read) => truth.Select((_, state) => Chance(state, read)).Sum())];
    }

    private static (double Kept, double[] Given) Conditioned(double[] truth)
    {
        double[] allowed =
        [
            .. truth.Select((share, state) => Bit(state, 5) == 1 && int.PopCount(state & 0b1111) == 2 ? share : 0),
        ];
        return (allowed.Sum(), Array.ConvertAll(allowed, share => share / allowed.Sum()));
    }

    private static double Observed(double[] distribution)
    {
        static int Z(int state, int bit) => 1 - 2 * Bit(state, bit);
        return distribution
            .Select((share, state) => share * (Z(state, 0) * Z(state, 4) - 0.5 * Bit(state, 1) * Z(state, 2) + 2))
            .Sum();
    }
}
