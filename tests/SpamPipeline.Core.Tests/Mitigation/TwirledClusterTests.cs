using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Requests;

namespace SpamPipeline.Core.Tests.Mitigation;

/// <summary>Twirling together with clusters, layouts, methods and estimators.</summary>
public sealed class TwirledClusterTests
{
    private const int States = 8;
    private const long Many = 10_000_000_000;
    private const double Preparation = 0.01;

    private static readonly int[] Trio = [0, 1, 2];

    private static readonly ClusteredDevice Device = new([0.01, 0.02, 0.015], [0.03, 0.05, 0.04], [Trio])
    {
        Preparation = Preparation,
    };

    /// <summary>A qubit that is not listed is unmeasured, and was asked to stay in 0.</summary>
    [Theory]
    [InlineData(BitOrder.Right, "2,0,1", MitigationMethod.Combined)]
    [InlineData(BitOrder.Left, "1,2,0", MitigationMethod.Readout)]
    [InlineData(BitOrder.Left, "2,0", MitigationMethod.Combined)]
    [InlineData(BitOrder.Right, "2,0", MitigationMethod.Readout)]
    [InlineData(BitOrder.Left, "2,0,1", MitigationMethod.Separate)]
    public void A_twirled_cluster_is_undone_in_any_layout(BitOrder order, string layout, MitigationMethod method)
    {
        const int Asked = 0b001;
        int[] qubits = [.. layout.Split(',').Select(int.Parse)];
        string Key(int state)
        {
            var digits = qubits.Select(qubit => state >> qubit & 1);
            return string.Concat(order == BitOrder.Left ? digits : digits.Reverse());
        }

        Counts Read(int state) =>
            Counts.From(
                Enumerable
                    .Range(0, States)
                    .GroupBy(Key)
                    .ToDictionary(reads => reads.Key, reads => (long)(Many * reads.Sum(read => Chance(read, state)))),
                order
            );
        var masks = Enumerable.Range(0, States).DistinctBy(Key).ToList();
        Counts Twirled(int state) => Counts.FromTwirls(masks.Select(mask => (Key(mask), Read(state ^ mask))));
        FlippedCounts[] flipped = [.. qubits.Select(qubit => new FlippedCounts([qubit], Twirled(Asked ^ 1 << qubit)))];
        var options = new MitigationOptions
        {
            Method = method,
            Flipped = method == MitigationMethod.Separate ? flipped : [],
            Observables = [Observable.Parse($"Z[{Array.IndexOf(qubits, 0)}]")],
        };

        var result = new Mitigator(Device.Calibration).Mitigate(Twirled(Asked), qubits, options);

        var left = method == MitigationMethod.Readout ? Preparation : 0;
        var ofHigherOrders = method == MitigationMethod.Separate ? 1e-3 : 1e-8;
        Assert.NotNull(result.Clusters);
        Assert.Equal(Math.Pow(1 - left, qubits.Length), result.QuasiProbabilities[Key(Asked)], ofHigherOrders);
        Assert.Equal(2 * left - 1, result.Expectations[0].Value, ofHigherOrders);
    }

    /// <summary>Twirling mixes the well-known column of 00 with those of the states that are misread more.</summary>
    [Fact]
    public void A_twirled_clusters_error_holds_that_of_every_column()
    {
        const double Shots = 10_000;
        var pair = new ClusteredDevice(
            [0.001, 0.001],
            [0.06, 0.06],
            [
                [0, 1],
            ]
        )
        {
            Crosstalk = 0,
            Together = 0,
        };
        var exact = pair.Calibration.Clusters![0];
        double[] Errors(double[] row) => Array.ConvertAll(row, entry => Math.Sqrt(entry * (1 - entry) / Shots));
        ReadoutCluster cluster = exact with { StdErrors = Array.ConvertAll(exact.Matrix, Errors) };
        double[] parities =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(state => Math.Pow(0.998, 2 - int.PopCount(state)) * Math.Pow(0.88, int.PopCount(state))),
        ];
        var ofMean = Math.Sqrt(parities.Sum(parity => (1 - parity * parity) / Shots)) / parities.Sum();

        double Share(int read) => Enumerable.Range(0, 4).Average(mask => exact.Matrix[read ^ mask][mask]);
        var counts = Counts.From(Enumerable.Range(0, 4).ToDictionary(read => $"{read:b2}", Share), shots: Many);
        var options = new MitigationOptions { Twirled = true, Observables = [Observable.Parse("ZZ")] };
        var result = new Mitigator(pair.Calibration with { Clusters = [cluster] }).Mitigate(counts, [0, 1], options);

        Assert.InRange(result.Expectations[0].CalibrationError, ofMean, 2.1 * ofMean);
    }

    [Fact]
    public void Auto_fits_twirled_counts_with_the_averaged_errors()
    {
        const int Width = 60;
        double[] Same(double error) => [.. Enumerable.Repeat(error, Width)];
        var random = new MathNet.Numerics.Random.Xoshiro256StarStar(1, threadSafe: false);
        Workload Under(string mask) =>
            Workload.Draw(Same(0.005), Same(0.04), 20, random, () => bit => mask[^(bit + 1)] == '1');
        var runs = TwirlMasks.Balanced(Width, 64, seed: 1).Select(mask => (Mask: mask, Work: Under(mask))).ToList();
        var counts = Counts.FromTwirls(runs.Select(run => (run.Mask, Counts.From(run.Work.Keys))));
        var options = new MitigationOptions { Estimator = DistributionEstimator.Auto };

        var result = new Mitigator(runs[0].Work.Calibration).Mitigate(counts, runs[0].Work.Qubits, options);

        Assert.Equal(DistributionEstimator.Mixture, result.Estimator);
        Assert.InRange(result.Probabilities[new string('0', Width)], 0.97, 1);
    }

    [Fact]
    public void A_distribution_that_a_reference_corrects_too_much_warns()
    {
        static Counts AsRead(int ones) => Counts.From([KeyValuePair.Create("0", 10_000 - ones), new("1", ones)]);
        static Counts Bit(int ones) => Counts.FromTwirls([("0", AsRead(ones)), ("1", AsRead(10_000 - ones))]);
        var options = new MitigationOptions { Reference = Bit(ones: 1000) };

        var result = Mitigator.Uncalibrated.Mitigate(Bit(ones: 200), [0], options);

        Assert.Equal(1.1, result.QuasiProbabilities["0"], 9);
        Assert.Equal("outOfRange", Assert.Single(result.Warnings).Code);
    }

    [Fact]
    public void Sweeps_and_imports_refuse_counts_with_masks()
    {
        var counts = Counts.FromTwirls([("1", Counts.From([KeyValuePair.Create("1", 10)]))]);
        var file =
            """
            {"qubits":[0],"runs":[
              {"prepared":"0","counts":[{"mask":"1","counts":{"1":10}}]},
              {"prepared":"1","counts":[{"mask":"1","counts":{"0":10}}]}]}
            """u8.ToArray();
        Action[] uses =
        [
            () => SweepCounts.Of(new AwaitedCircuit("a", [0], Shots: 1), counts),
            () => CalibrationFile.Read(file),
        ];

        Assert.All(uses, use =>
            Assert.Contains("measured with twirling", Assert.Throws<InvalidInputException>(use).Message)
        );
    }

    /// <summary>That of a reading, when each qubit may start wrongly.</summary>
    private static double Chance(int read, int asked)
    {
        static double OfWrongStarts(int count) => Math.Pow(Preparation, count) * Math.Pow(1 - Preparation, 3 - count);
        return Enumerable
            .Range(0, States)
            .Sum(state => OfWrongStarts(int.PopCount(state ^ asked)) * Device.Chance(Trio, read, state));
    }
}
