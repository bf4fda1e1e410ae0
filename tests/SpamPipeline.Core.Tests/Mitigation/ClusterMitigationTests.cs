using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Random;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Inverse;

namespace SpamPipeline.Core.Tests;

public class ClusterMitigationTests
{
    private const double Many = 1e12;
    private static readonly int[] Trio = [0, 1, 2];
    private static readonly double[] Error0 = [0.01, 0.02, 0.015];
    private static readonly double[] Error1 = [0.03, 0.05, 0.04];

    private static ClusteredDevice Device(double preparation = 0) =>
        new(Error0, Error1, [Trio]) { Preparation = preparation, Crosstalk = 0.06 };

    [Theory]
    [InlineData(BitOrder.Right, "2,0,1")]
    [InlineData(BitOrder.Left, "1,2,0")]
    public void Every_kind_of_result_is_exact_in_any_layout(BitOrder order, string layout)
    {
        double[] truth = [0.3, 0.05, 0, 0.1, 0.15, 0, 0.08, 0.32];
        int[] qubits = [.. layout.Split(',').Select(int.Parse)];
        string Key(int state)
        {
            var digits = qubits.Select(qubit => state >> qubit & 1);
            return string.Concat(order == BitOrder.Left ? digits : digits.Reverse());
        }

        var counts = Readings(truth).Index().ToDictionary(each => Key(each.Index), each => (long)(each.Item * Many));
        var bit = Array.IndexOf(qubits, 0);
        var options = new MitigationOptions
        {
            Observables = [Observable.Parse($"Z[{bit}]")],
            Marginals =
            [
                [bit],
            ],
        };
        var mitigator = new Mitigator(Device().Calibration);
        var result = mitigator.Mitigate(Counts.From(counts, order), qubits, options);

        Assert.All(truth.Index(), each => Assert.Equal(each.Item, result.QuasiProbabilities[Key(each.Index)], 1e-9));
        Assert.Equal(0.53 - 0.47, result.Expectations[0].Value, 1e-9);
        Assert.Equal(0.47, result.Marginals[0].QuasiProbabilities["1"], 1e-9);
        Assert.Equal(Trio, Assert.Single(result.Clusters!));
        Assert.Empty(result.Warnings);

        var alone = mitigator.Mitigate(Counts.From(counts, order), qubits, options with { Correlations = false });
        Assert.Null(alone.Clusters);
        Assert.True(Math.Abs(alone.QuasiProbabilities["111"] - truth[7]) > 0.01);
    }

    [Fact]
    public void The_readout_method_leaves_the_preparation_error_and_the_separate_method_removes_it()
    {
        var mitigator = new Mitigator(Device(0.02).Calibration);
        Counts Run(int flips) => Exact(Readings(Ladder(0.02, flips)));
        int[] Flipped(int flips) => [.. Trio.Where(qubit => (flips >> qubit & 1) == 1)];
        var all = Enumerable.Range(1, 7).Select(flips => new FlippedCounts(Flipped(flips), Run(flips)));

        var readout = mitigator.Mitigate(Run(0), Trio, new() { Method = MitigationMethod.Readout });
        Assert.Equal(Math.Pow(0.98, 3), readout.QuasiProbabilities["111"], 1e-9);
        var separate = mitigator.Mitigate(
            Run(0),
            Trio,
            new()
            {
                Flipped = [.. all],
                Marginals =
                [
                    [2, 0],
                ],
            }
        );
        Assert.Equal(1, separate.QuasiProbabilities["111"], 1e-9);
        Assert.Equal(1, separate.Marginals[0].QuasiProbabilities["11"], 1e-9);
    }

    [Theory]
    [InlineData(MitigationMethod.Combined, 0.0)]
    [InlineData(MitigationMethod.Readout, 0.015)]
    public void Intervals_cover_when_the_calibration_is_redrawn(MitigationMethod method, double preparation)
    {
        const int Seeds = 400;
        const int Shots = 3000;
        const double PreparationError = 0.002;
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        var exact = Device(preparation).Calibration;
        var columns = Matrix<double>.Build.DenseOfRowArrays(exact.Clusters![0].Matrix).ToColumnArrays();
        var counts = Exact(Readings([0.2, 0, 0, 0, 0, 0.1, 0, 0.7]));
        var options = new MitigationOptions
        {
            Method = method,
            Distribution = false,
            Observables = [Observable.Parse("ZZZ"), Observable.Parse("IIZ - 0.5*1ZI")],
        };
        double[] truths = [-0.4, -0.6 + 0.3];
        var covered = new int[truths.Length];
        for (var seed = 0; seed < Seeds; seed++)
        {
            var drawn = columns.Select(column =>
                Multinomial.Sample(random, column, Shots).Select(n => 1.0 * n / Shots)
            );
            var matrix = Matrix<double>.Build.DenseOfColumns(drawn).ToRowArrays();
            Estimate Redrawn() => new(Normal.Sample(random, 0.015, PreparationError), PreparationError);
            var calibration = exact with
            {
                Qubits =
                [
                    .. exact.Qubits.Select(qubit => preparation > 0 ? qubit with { Preparation = Redrawn() } : qubit),
                ],
                Clusters =
                [
                    new()
                    {
                        Qubits = Trio,
                        Matrix = matrix,
                        Shots = [.. Enumerable.Repeat(Shots, 8)],
                    },
                ],
            };
            foreach (
                var (index, found) in new Mitigator(calibration).Mitigate(counts, Trio, options).Expectations.Index()
            )
            {
                covered[index] += Math.Abs(found.Value - truths[index]) <= 1.96 * found.StdError ? 1 : 0;
            }
        }

        Assert.All(covered, count => Assert.InRange((double)count / Seeds, 0.92, 0.98));
    }

    [Theory]
    [InlineData(0b001)]
    [InlineData(0b101)]
    public void An_unmeasured_member_is_taken_as_0_and_the_interval_allows_for_1(int state)
    {
        var truth = new double[8];
        truth[state] = 1;
        var readings = Readings(truth);
        var counts = Exact([.. Enumerable.Range(0, 4).Select(read => readings[read] + readings[read + 4])]);
        var options = new MitigationOptions { Observables = [Observable.Parse("IZ")] };
        var result = new Mitigator(Device().Calibration).Mitigate(counts, [0, 1], options);

        var found = result.Expectations[0];
        Assert.Equal(state == 0b001, Math.Abs(found.Value + 1) < 1e-9);
        Assert.InRange(-1, found.Lower - 1e-9, found.Upper + 1e-9);
        Assert.Contains(
            "Qubit 2 ",
            Assert.Single(result.Warnings, warning => warning.Code == "partialCluster").Message
        );
    }

    [Fact]
    public void A_cluster_that_cannot_be_used_or_has_no_errors_is_reported()
    {
        var calibration = Device().Calibration;
        var cluster = calibration.Clusters![0];
        IEnumerable<string> Codes(ReadoutCluster given, int[] qubits) =>
            new Mitigator(calibration with { Clusters = [given] })
                .Mitigate(
                    Exact([.. Enumerable.Repeat(0.125, 8)]),
                    qubits,
                    new()
                    {
                        Marginals =
                        [
                            [0],
                        ],
                    }
                )
                .Warnings.Select(warning => warning.Code);
        double[][] blind = [.. cluster.Matrix.Select(row => Array.ConvertAll(row, _ => 0.125))];

        Assert.Equal(["correlationsIgnored"], Codes(cluster, [0, 1, 0]));
        Assert.Equal(["correlationsIgnored"], Codes(cluster with { Matrix = blind }, Trio));
        Assert.Equal(["calibrationErrorUnknown"], Codes(cluster with { StdErrors = null }, Trio));
    }

    [Theory]
    [InlineData(0.055, true, false)]
    [InlineData(0.055, false, true)]
    [InlineData(0.15, true, true)]
    public void Crosstalk_is_warned_of_unless_a_cluster_holds_it(double found, bool correlations, bool warns)
    {
        var calibration = Device().Calibration;
        var checks = new ReadoutChecks
        {
            NeighbourDiffers = new(0, 0.002),
            NeighbourExcited = new(found, 0.002),
            Drift = new(0, 0.002),
            Partner = 2,
        };
        QubitCalibration[] qubits =
        [
            calibration.Qubits[0] with
            {
                ReadoutChecks = checks,
            },
            .. calibration.Qubits.Skip(1),
        ];
        var result = new Mitigator(calibration with { Qubits = qubits }).Mitigate(
            Exact([.. Enumerable.Repeat(0.125, 8)]),
            Trio,
            new() { Correlations = correlations }
        );
        Assert.Equal(warns, result.Warnings.Any(warning => warning.Message.Contains("Run a crosstalk sweep")));
    }

    [Theory]
    [InlineData(30, 4, 3, 0.03)]
    [InlineData(24, 8, 3, 0.03)]
    [InlineData(64, 17, 2, 0.02)]
    [InlineData(70, 10, 3, 0.2)]
    public void The_search_matches_the_sum_over_all_pairs(int width, int count, int size, double worstError)
    {
        var random = new Xoshiro256StarStar(width, threadSafe: false);
        var (error0, error1) = ClusteredDevice.Errors(width, random);
        var groups = ClusteredDevice.Groups(width, count, size, random);
        error1[1] = error1[5] = error1[groups[0][1]] = worstError;
        var device = new ClusteredDevice(error0, error1, groups);
        var observed = Counts.From(device.ReadGhz(3000, random)).Outcomes;
        var known = new KnownErrors(device.Calibration);
        var correction = Lab.CombinedInverse(known, device.Qubits, known.Calibration.Clusters!);
        var kernel = new PairKernel(observed, correction.Matrices, correction.Clusters);
        var searched = kernel.Scaled(PairSearch.Run(kernel, long.MaxValue)!);

        Matrix<double> Alone(int qubit) =>
            Matrix<double>.Build.DenseOfRowArrays(
                [1 - error0[qubit], error1[qubit]],
                [error0[qubit], 1 - error1[qubit]]
            );
        Matrix<double> Joint(int[] group) =>
            Matrix<double>.Build.Dense(1 << size, 1 << size, (read, state) => device.Chance(group, read, state));
        int[][] parts = [.. groups, .. device.Qubits.Except(groups.SelectMany(group => group)).Chunk(1)];
        var inverses = Array.ConvertAll(parts, part =>
            (part.Length > 1 ? Joint(part) : Alone(part[0])).Inverse().ToArray()
        );
        int State(int i, int[] part) => part.Select((bit, k) => (int)(observed[i][bit / 64] >> bit & 1) << k).Sum();
        var states = Enumerable
            .Range(0, observed.Count)
            .Select(i => Array.ConvertAll(parts, part => State(i, part)))
            .ToList();
        double Entry(int target, int source)
        {
            var product = 1.0;
            for (var part = 0; part < parts.Length; part++)
                product *= inverses[part][states[target][part], states[source][part]];
            return product;
        }

        for (var target = 0; target < observed.Count; target += target < 30 ? 1 : 40)
        {
            var exact = observed.Weights.Select((weight, source) => weight * Entry(target, source)).Sum();
            Assert.Equal(exact, searched[target], 0.02 * Entry(target, target));
        }
    }

    [Theory]
    [InlineData(14, 4)]
    [InlineData(60, 10)]
    public void A_wide_GHZ_state_is_recovered_only_with_its_clusters(int width, int count)
    {
        var random = new Xoshiro256StarStar(width, threadSafe: false);
        var (error0, error1) = ClusteredDevice.Errors(width, random);
        var device = new ClusteredDevice(error0, error1, ClusteredDevice.Groups(width, count, 3, random));
        var counts = Counts.From(device.ReadGhz(10_000, random));
        double Population(bool correlations)
        {
            var options = new MitigationOptions { Correlations = correlations };
            var found = new Mitigator(device.Calibration).Mitigate(counts, device.Qubits, options).Probabilities;
            return found[new string('0', width)] + found[new string('1', width)];
        }

        Assert.InRange(Population(correlations: true), 0.97, 1 + 1e-12);
        Assert.InRange(Population(correlations: false), 0.5, 0.92);
    }

    private static double[] Readings(double[] truth) =>
        [
            .. truth.Select(
                (_, read) => truth.Select((share, state) => share * Device().Chance(Trio, read, state)).Sum()
            ),
        ];

    private static Counts Exact(double[] shares)
    {
        string Key(int read) => Convert.ToString(read, 2).PadLeft(int.Log2(shares.Length), '0');
        return Counts.From(shares.Index().ToDictionary(each => Key(each.Index), each => (long)(each.Item * Many)));
    }

    /// <summary>The true states after an X on qubit 0, and CNOTs from 0 to 1 and from 1 to 2.</summary>
    private static double[] Ladder(double preparation, int flips)
    {
        var shares = new double[8];
        for (var wrong = 0; wrong < 8; wrong++)
        {
            var state = wrong ^ flips ^ 1;
            state ^= (state & 1) << 1;
            state ^= (state & 2) << 1;
            shares[state] =
                Math.Pow(preparation, int.PopCount(wrong)) * Math.Pow(1 - preparation, 3 - int.PopCount(wrong));
        }

        return shares;
    }
}
