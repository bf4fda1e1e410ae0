using System.Numerics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tests.Mitigation;

public sealed class TwirlingTests(ITestOutputHelper output)
{
    private const int Width = 4;
    private const int States = 1 << Width;

    /// <summary>An uneven mixture of 0000, 1111 and 0110, whose ZZZZ is 1 and whose IZIZ is 0.6.</summary>
    private static readonly (int State, double Share)[] Mixture = [(0b0000, 0.3), (0b1111, 0.5), (0b0110, 0.2)];
    private static readonly (int State, double Share)[] Empty = [(0, 1)];

    /// <summary>The mean errors of <see cref="Chance"/>, with starts that are known to be perfect.</summary>
    private static readonly Mitigator WellPrepared = new(
        new Calibration { Qubits = [.. Enumerable.Range(0, Width).Select(qubit => Qubit(qubit, 0.04, 0.09, 0))] }
    );

    [Theory]
    [InlineData(5, 32)]
    [InlineData(31, 32)]
    [InlineData(100, 128)]
    public void Masks_give_every_pair_of_bits_each_pattern_equally_often(int width, int count)
    {
        var masks = TwirlMasks.Balanced(width, count, seed: 1);
        foreach (
            var (first, second) in Enumerable
                .Range(0, width)
                .SelectMany(i => Enumerable.Range(0, i).Select(j => (i, j)))
        )
        {
            Assert.All(masks.CountBy(mask => (mask[first], mask[second])), pattern =>
                Assert.Equal(count / 4, pattern.Value)
            );
        }

        Assert.Equal(masks, TwirlMasks.Balanced(width, count, seed: 1));
        Assert.NotEqual(masks, TwirlMasks.Balanced(width, count, seed: 2));
    }

    [Fact]
    public void Any_even_count_flips_each_bit_half_of_the_time()
    {
        var masks = TwirlMasks.Balanced(width: 70, count: 22, seed: 3);
        Assert.All(Enumerable.Range(0, 70), bit => Assert.Equal(11, masks.Count(mask => mask[bit] == '1')));
    }

    [Fact]
    public void A_reference_removes_correlated_errors_from_observables_marginals_and_the_distribution()
    {
        var masks = TwirlMasks.Balanced(Width, States, seed: 1);
        var result = ByReference(
            Run(Mixture, masks, 1_000_000),
            Run(Empty, masks, 1_000_000),
            "0.5*IZIZ + 1Z11",
            [
                [0, 1],
            ]
        );
        Assert.Equal(0.5 * 0.6 - 0.5, result.Expectations[0].Value, 9);
        Assert.Equal(0.2, result.Marginals[0].QuasiProbabilities["10"], 9);
        Assert.All(Mixture, part => Assert.Equal(part.Share, result.Probabilities[Key(part.State)], 9));
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("ZZZZ", 1, "balanced", 8, 500)]
    [InlineData("IZIZ", 0.6, "balanced", 32, 2000)]
    [InlineData("ZZZZ", 1, "random", 32, 2000)]
    [InlineData("1111", 0.5, "random, apart", 16, 2000)]
    [Slow("draws many seeds")]
    public void Intervals_cover_under_correlated_noise(
        string observable,
        double truth,
        string kind,
        int count,
        int shots
    )
    {
        const int Seeds = 500;
        var covered = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            string[] RandomMasks() => [.. Enumerable.Range(0, count).Select(_ => Key(random.Next(States)))];
            var masks = kind == "balanced" ? TwirlMasks.Balanced(Width, count, seed) : RandomMasks();
            var reference = Run(Empty, kind == "random, apart" ? RandomMasks() : masks, shots / 2, random);
            var options = new MitigationOptions { Reference = reference, Observables = [Observable.Parse(observable)] };
            var reply = WellPrepared.Mitigate(Run(Mixture, masks, shots, random), [0, 1, 2, 3], options);
            var found = reply.Expectations[0];
            covered += found.Lower <= truth && truth <= found.Upper ? 1 : 0;
        }

        output.WriteLine($"{observable}, {kind}: {covered} of {Seeds}");
        Assert.InRange(covered, 0.92 * Seeds, 0.98 * Seeds);
    }

    /// <summary>IBM's default is 32 random masks, whose flips it undoes.</summary>
    [Theory]
    [InlineData("undone", false)]
    [InlineData("undone", true)]
    [InlineData("given", false)]
    public void Intervals_hold_the_scatter_of_random_masks(string masks, bool hasReference)
    {
        const int Seeds = 200;
        const double Error0 = 0.01;
        const double Error1 = 0.06;
        var qubits = Enumerable.Range(0, Width).Select(qubit => Qubit(qubit, Error0, Error1, 0));
        var mitigator = new Mitigator(new Calibration { Qubits = [.. qubits] });
        var found = new List<Expectation>();
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var options = new MitigationOptions
            {
                Twirled = true,
                Drift = 0,
                Distribution = false,
                Reference = hasReference ? Twirled(0b0000, random) : null,
                Observables = [Observable.Parse("ZZZZ"), Observable.Parse("0110")],
            };
            found.AddRange(mitigator.Mitigate(Twirled(0b0110, random), [0, 1, 2, 3], options).Expectations);
        }

        Assert.InRange(found.Count(each => each.Lower <= 1 && 1 <= each.Upper), 0.92 * found.Count, found.Count);
        Assert.InRange(found.Average(each => each.Upper - each.Lower), 0.01, hasReference ? 0.2 : 0.1);
        Assert.Contains(found, each => each.Dominant == ErrorSource.Masks);

        Counts Twirled(int state, Random random)
        {
            var twirls = Enumerable.Range(0, 32).Select(_ => random.Next(States));
            var counts = Counts.FromTwirls(twirls.Select(mask => (Key(mask), Read(state ^ mask, random))));
            return masks == "given" ? counts : Counts.From(counts.ToDictionary());
        }

        static Counts Read(int state, Random random)
        {
            double OfBit(int read, int bit)
            {
                var error = IndexDigits.IsSet(state, bit) ? Error1 : Error0;
                return IndexDigits.IsSet(read ^ state, bit) ? error : 1 - error;
            }

            double Of(int read) => Enumerable.Range(0, Width).Aggregate(1.0, (all, bit) => all * OfBit(read, bit));
            return Lab.Draw([.. Enumerable.Range(0, States).Select(Of)], 2048, random);
        }
    }

    [Fact]
    public void Plain_twirling_inflates_a_parity_of_weight_50_and_the_default_does_not()
    {
        const int Weight = 50;
        const double Preparation = 0.005;
        var random = new Random(1);
        var masks = TwirlMasks.Balanced(Weight, 64, seed: 1);

        // In a GHZ state made by a chain of CNOTs, qubit k's wrong start flips bits k and above.
        var counts = Wide(isGhz: true);
        var reference = Wide(isGhz: false);
        var truth = Math.Pow(1 - 2 * Preparation, Weight / 2);

        int[] qubits = [.. Enumerable.Range(0, Weight)];
        var mitigator = new Mitigator(
            new Calibration { Qubits = [.. qubits.Select(qubit => Qubit(qubit, 0.007, 0.015, Preparation))] }
        );
        var options = new MitigationOptions
        {
            Observables = [Observable.Parse(new string('Z', Weight))],
            Reference = reference,
            Distribution = false,
        };
        var plain = mitigator.Mitigate(counts, qubits, options with { Method = MitigationMethod.Combined });
        var readout = mitigator.Mitigate(counts, qubits, options).Expectations[0];
        var unknown = Mitigator.Uncalibrated.Mitigate(counts, qubits, options).Expectations[0];

        output.WriteLine($"truth {truth}, plain {plain.Expectations[0]}, readout {readout}");
        Assert.Equal(truth, readout.Value, 3 * readout.StdError);
        Assert.InRange(readout.StdError, 0.005, 0.03);
        Assert.Equal(1.653, plain.Expectations[0].Value / readout.Value, 3);
        Assert.Contains(plain.Warnings, warning => warning.Code == "outOfRange");
        Assert.All([plain.Expectations[0], unknown], each => Assert.InRange(truth, each.Lower, each.Upper));
        Assert.Equal(ErrorSource.Preparation, unknown.Dominant);

        Counts Wide(bool isGhz) =>
            Counts.FromTwirls(
                masks.Select(mask => (mask, Counts.From(Enumerable.Range(0, 500).CountBy(_ => Shot(mask, isGhz)))))
            );

        string Shot(string mask, bool isGhz)
        {
            var read = new char[Weight];
            var state = random.Next(2) == 1;
            for (var k = 0; k < Weight; k++)
            {
                var startsWrong = random.NextDouble() < Preparation;
                state = isGhz ? state ^ startsWrong : startsWrong;
                var measured = state ^ (mask[k] == '1');
                read[k] = measured ^ (random.NextDouble() < (measured ? 0.01 : 0.002)) ? '1' : '0';
            }

            return new string(read);
        }
    }

    [Fact]
    public void The_error_of_a_preparation_error_reaches_the_result()
    {
        var qubit = Qubit(0, 0.05, 0.05, 0) with { Preparation = new Estimate(0.02, 0.003) };
        var counts = Tally(("0", 950_000_000), ("1", 50_000_000));
        var options = new MitigationOptions
        {
            Observables = [Observable.Parse("Z")],
            Twirled = true,
            Reference = counts,
            Method = MitigationMethod.Readout,
        };
        var found = new Mitigator(new Calibration { Qubits = [qubit] }).Mitigate(counts, [0], options).Expectations[0];
        Assert.Equal(0.96, found.Value, 9);
        Assert.Equal(0.006, found.CalibrationError, 5);
    }

    [Fact]
    public void A_calibration_is_averaged_as_the_masks_flipped_it_and_their_imbalance_warns()
    {
        var counts = Counts.FromTwirls([("0", Tally(("0", 8820), ("1", 180))), ("1", Tally(("0", 100), ("1", 900)))]);
        var mitigator = new Mitigator(new Calibration { Qubits = [Qubit(0, 0.02, 0.1, 0)] });
        var result = mitigator.Mitigate(counts, [0], new MitigationOptions { Observables = [Observable.Parse("Z")] });
        Assert.Equal(1, result.Expectations[0].Value, 9);
        Assert.Contains(result.Warnings, warning => warning.Code == "unbalancedMasks");
    }

    [Fact]
    public void A_cluster_is_averaged_over_the_masks()
    {
        int[] states = [.. Enumerable.Range(0, 4)];
        double Entry(int read, int state) => Enumerable.Range(0, 4).Sum(rest => Chance(read | (rest << 2), state));
        var matrix = Array.ConvertAll(states, read => Array.ConvertAll(states, state => Entry(read, state)));
        var calibration = new Calibration
        {
            Qubits = [Qubit(0, 0.045, 0.095, 0), Qubit(1, 0.0175, 0.0675, 0)],
            Clusters = [new() { Qubits = [0, 1], Matrix = matrix }],
        };
        var counts = Run([(0b01, 1)], [.. states.Select(Key)], 1_000_000).Marginal([0, 1]);
        Assert.Equal(1, new Mitigator(calibration).Mitigate(counts, [0, 1]).QuasiProbabilities["01"], 9);
    }

    [Fact]
    public void Masks_that_flip_all_bits_together_warn()
    {
        string[] masks = ["0000", "1111"];
        var result = ByReference(Run(Mixture, masks, 1000), Run(Empty, masks, 1000), "ZZZZ");
        Assert.Contains(result.Warnings, warning => warning.Message.Contains("pairs of bits"));
    }

    [Fact]
    public void A_reference_parity_near_zero_warns_and_one_within_its_noise_is_refused()
    {
        var options = new MitigationOptions { Twirled = true, Reference = Tally(("0", 580), ("1", 420)) };
        var counts = Tally(("0", 540), ("1", 460));
        Assert.Equal(
            "weakReference",
            Assert.Single(Mitigator.Uncalibrated.Mitigate(counts, [0], options).Warnings).Code
        );
        options = options with { Reference = Tally(("0", 510), ("1", 490)) };
        var error = Assert.Throws<InvalidInputException>(() => Mitigator.Uncalibrated.Mitigate(counts, [0], options));
        Assert.Contains("too near zero", error.Message);
    }

    [Fact]
    public void A_flipped_circuit_without_masks_beside_twirled_counts_warns()
    {
        var mitigator = new Mitigator(new Calibration { Qubits = [Qubit(0, 0.02, 0.06, 0.01)] });
        var mostlyZero = Tally(("0", 980), ("1", 20));
        var mostlyOne = Tally(("0", 60), ("1", 940));
        bool Warns(Counts flipped, bool? twirled)
        {
            var counts = Counts.FromTwirls([("0", mostlyZero), ("1", mostlyOne)]);
            var options = new MitigationOptions { Flipped = [new([0], flipped)], Twirled = twirled };
            return mitigator.Mitigate(counts, [0], options).Warnings.Any(warning => warning.Code == "twirledCounts");
        }

        Assert.True(Warns(mostlyOne, twirled: null));
        Assert.False(Warns(mostlyOne, twirled: true));
        Assert.False(Warns(Counts.FromTwirls([("0", mostlyOne), ("1", mostlyZero)]), twirled: null));
    }

    [Fact]
    public void A_wide_distribution_is_corrected_bit_by_bit_and_says_so()
    {
        var zeros = new string('0', 20);
        var counts = Tally((zeros, 9000), ($"1{zeros[1..]}", 1000));
        var options = new MitigationOptions { Twirled = true, Reference = counts };
        var result = Mitigator.Uncalibrated.Mitigate(counts, [.. Enumerable.Range(0, 20)], options);
        Assert.Equal(1, result.Probabilities[zeros], 9);
        Assert.Equal("independentBits", Assert.Single(result.Warnings).Code);
    }

    private static QubitCalibration Qubit(int qubit, double spam0, double spam1, double preparation) =>
        new()
        {
            Qubit = qubit,
            Spam0 = new Estimate(spam0, 0),
            Spam1 = new Estimate(spam1, 0),
            Preparation = new Estimate(preparation, 0),
        };

    private static Counts Tally(params (string Key, int Count)[] counts) => Counts.From(counts.ToDictionary());

    private static string Key(int state) => state.ToString($"b{Width}", null);

    private static MitigationResult ByReference(
        Counts counts,
        Counts reference,
        string observable,
        int[][]? marginals = null
    ) =>
        Mitigator.Uncalibrated.Mitigate(
            counts,
            [0, 1, 2, 3],
            new MitigationOptions
            {
                Reference = reference,
                Observables = [Observable.Parse(observable)],
                Marginals = marginals ?? [],
                Distribution = marginals is not null,
            }
        );

    /// <summary>A 1 is misread more than a 0, and more beside another 1; and bits 0 and 2 also flip together.</summary>
    private static double Chance(int read, int state)
    {
        const double JointFlip = 0.03;
        return (1 - JointFlip) * Apart(read) + JointFlip * Apart(read ^ 0b0101);

        double Apart(int reading)
        {
            var chance = 1.0;
            for (var bit = 0; bit < Width; bit++)
            {
                var error =
                    0.01
                    + 0.05 * ((state >> bit) & 1)
                    + 0.015 * BitOperations.PopCount((uint)(state & (0b101 << bit >> 1)));
                chance *= (((reading ^ state) >> bit) & 1) == 1 ? error : 1 - error;
            }

            return chance;
        }
    }

    /// <summary>Without a source of randomness, the counts are their expectations.</summary>
    private static Counts Run(
        (int State, double Share)[] mixture,
        IReadOnlyList<string> masks,
        int shots,
        Random? random = null
    )
    {
        return Counts.FromTwirls(masks.Select(mask => (mask, Under(Convert.ToInt32(mask, 2)))));

        Counts Under(int mask)
        {
            double ChanceOf(int read) => mixture.Sum(part => part.Share * Chance(read, part.State ^ mask));
            double[] weights = [.. Enumerable.Range(0, States).Select(ChanceOf)];
            if (random is not null)
                weights = [.. Sampling.Multinomial(random, shots, weights).Select(count => (double)count)];
            var counts = weights.Select((weight, read) => KeyValuePair.Create(Key(read), weight));
            return Counts.From(counts, shots: shots);
        }
    }
}
