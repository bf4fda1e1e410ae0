using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Tests;

public class PauliMitigationTests(ITestOutputHelper output)
{
    private const int Depth = 10;

    private static readonly PauliLab Pair = new(2, Readout0: 0.005, Readout1: 0.025);
    private static readonly PauliLab Poor = new(2, Readout0: 0.05, Readout1: 0.05);

    private static readonly Lazy<Calibration> ExactPair = new(() => Pair.Sweeps()(null));
    private static readonly Lazy<Calibration[]> PairSweeps = new(() => Many(Pair, 160));

    [Theory]
    [InlineData(PauliSpam.Averaged, 0)]
    [InlineData(PauliSpam.Averaged, 100)]
    [InlineData(PauliSpam.Input, 0)]
    [InlineData(PauliSpam.Input, 100)]
    public void Asymmetric_readout_is_predicted_and_undone_at_any_depth(PauliSpam spam, int depth)
    {
        var lab = Pair with { Pulse = 0.99 };
        var mitigator = new Mitigator(lab.Sweeps()(null));
        for (var input = 0; input < 4; input++)
        {
            var reads = lab.Reads(depth, input);
            var predicted = mitigator.Predict(lab.Qubits, new DepthCounts(depth), input, spam);
            Assert.Equal(reads, Lab.Dense(predicted.Probabilities, 2), (a, b) => Math.Abs(a - b) < 2e-5);

            var result = mitigator.Mitigate(Lab.Exact(reads), lab.Qubits, Options(spam, "IZ") with { Depth = depth });
            Assert.Equal(input % 2 == 0 ? 1 : -1, result.Expectations[0].Value, 5e-5);
            Assert.Equal(1, Lab.Dense(result.QuasiProbabilities, 2)[input], 5e-5);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    public void Auto_falls_back_to_the_inverse_and_says_why(int width)
    {
        var mitigator = new Mitigator(SideBySide([.. Enumerable.Repeat(ExactPair.Value, width / 2)]));
        var counts = Counts.From([KeyValuePair.Create(new string('0', width), 900), new("1".PadLeft(width, '0'), 100)]);
        int[] qubits = [.. Enumerable.Range(0, width)];
        var options = Options(PauliSpam.Averaged);
        var result = mitigator.Mitigate(counts, qubits, options with { Estimator = DistributionEstimator.Auto });

        Assert.Equal(DistributionEstimator.Inverse, result.Estimator);
        Assert.Contains("pauli", result.EstimatorReason);
        Assert.Equal(mitigator.Mitigate(counts, qubits, options).Probabilities, result.Probabilities);
    }

    [Fact]
    public void A_cluster_is_not_used_and_that_warns()
    {
        var device = new ClusteredDevice(
            [0.005, 0.005],
            [0.025, 0.025],
            [
                [0, 1],
            ]
        )
        {
            Crosstalk = 0,
            Together = 0,
        };
        var cluster = device.Calibration.Clusters![0] with { StdErrors = null };
        var mitigator = new Mitigator(ExactPair.Value with { Clusters = [cluster] });
        var counts = Lab.Exact(Pair.Reads(Depth, input: 0));
        string[] Warned(bool correlations) =>
            [
                .. Codes(
                    mitigator
                        .Mitigate(counts, Pair.Qubits, Options(PauliSpam.Averaged) with { Correlations = correlations })
                        .Warnings
                ),
            ];

        Assert.Contains("correlationsIgnored", Warned(correlations: true));
        Assert.DoesNotContain("correlationsIgnored", Warned(correlations: false));
    }

    [Fact]
    public void Only_each_inputs_own_factors_undo_crosstalk()
    {
        var lab = new PauliLab(3, 0.005, 0.025) { Crosstalk = 0.01 };
        var mitigator = new Mitigator(lab.Sweeps()(null));
        var counts = Lab.Exact(lab.Reads(Depth, input: 0b001)).Marginal([2, 0, 1]);
        double Parity(PauliSpam spam) =>
            mitigator.Mitigate(counts, [2, 0, 1], Options(spam, "IZI")).Expectations[0].Value;

        Assert.Equal(-1, Parity(PauliSpam.Input), 1e-4);
        Assert.Equal(-1 + 0.01 / 0.96, Parity(PauliSpam.Averaged), 1e-4);
    }

    [Theory]
    [InlineData(PauliSpam.Averaged)]
    [InlineData(PauliSpam.Input)]
    public void Error_bars_cover_under_asymmetric_readout(PauliSpam spam)
    {
        var counts = Lab.Exact(Pair.Reads(Depth, input: 0));
        var options = Options(spam, "ZI", "IZ", "ZZ", "00");
        var results = PairSweeps.Value.Select(each => new Mitigator(each).Mitigate(counts, Pair.Qubits, options));
        AssertCovers([.. results.SelectMany(result => result.Expectations)]);
    }

    [Fact]
    [Slow("draws many seeds")]
    public void Error_bars_by_input_cover_on_five_qubits()
    {
        var lab = new PauliLab(5, 0.005, 0.025);
        var estimates = new List<Expectation>();
        var options = Options(PauliSpam.Input, "IIIIZ", "IZZII", "ZZZZZ");
        foreach (var mitigator in Many(lab, 16, 1, 30, 60).Select(each => new Mitigator(each)))
        {
            // Each of the three parities is +1 on these inputs.
            foreach (var input in new[] { 0b00000, 0b01100, 0b10010, 0b11110 })
            {
                var result = mitigator.Mitigate(Lab.Exact(lab.Reads(Depth, input)), lab.Qubits, options);
                Assert.Empty(result.Warnings);
                estimates.AddRange(result.Expectations);
            }
        }

        AssertCovers(estimates);
    }

    [Fact]
    public void A_newer_readout_corrects_an_older_model_and_says_so()
    {
        var random = Seeds.Stream(1, "newer");
        var counts = Lab.Exact(Poor.Reads(Depth, input: 0));
        var estimates = new List<Expectation>();
        foreach (var older in PairSweeps.Value)
        {
            var calibration = Poor.ReadoutAfter(older, random);
            var mitigator = new Mitigator(calibration);
            var averaged = mitigator.Mitigate(counts, Poor.Qubits, Options(PauliSpam.Averaged, "ZI", "IZ", "ZZ"));
            var byInput = mitigator.Mitigate(counts, Poor.Qubits, Options(PauliSpam.Input, "ZI", "IZ", "ZZ"));
            var predicted = mitigator.Predict(Poor.Qubits, new DepthCounts(Depth));

            Assert.Equal(averaged.Expectations, byInput.Expectations);
            Assert.Equal(Poor.Reads(Depth, input: 0)[0], predicted.Probabilities["00"], 0.012);
            Assert.All([calibration.Warnings!, averaged.Warnings, byInput.Warnings, predicted.Warnings], warnings =>
                Assert.Contains(warnings, warning => warning.Code == "setAside")
            );
            estimates.AddRange(averaged.Expectations);
        }

        AssertCovers(estimates);
    }

    [Theory]
    [InlineData(PauliSpam.Averaged)]
    [InlineData(PauliSpam.Input)]
    public void A_steady_pair_is_covered_and_hardly_ever_warned_of(PauliSpam spam)
    {
        var random = Seeds.Stream(1, "steady");
        MitigationResult Mitigate(Calibration older) =>
            new Mitigator(Pair.ReadoutAfter(older, random)).Mitigate(
                Lab.Draw(Pair.Reads(Depth, input: 0), PauliLab.Shots, random),
                Pair.Qubits,
                Options(spam, "ZI", "IZ", "ZZ")
            );
        var results = Array.ConvertAll(PairSweeps.Value, Mitigate);

        AssertCovers([.. results.SelectMany(result => result.Expectations)]);
        Assert.InRange(results.Count(result => result.Warnings.Count > 0), 0, 1);
    }

    [Theory]
    [InlineData(0.005, 0.025, false)]
    [InlineData(0.02, 0.06, true)]
    public void Each_of_156_qubits_is_covered_and_warned_of_only_if_it_changed(
        double readout0,
        double readout1,
        bool isWarned
    )
    {
        const int Width = 156;
        var random = Seeds.Stream(1, "wide");
        var now = new PauliLab(Width, readout0, readout1);
        var readsOne = (now with { Width = 1 }).Reads(Depth, input: 0)[1];
        string Shot() => string.Concat(now.Qubits.Select(_ => random.NextDouble() < readsOne ? '1' : '0'));
        string[] everyZ = [.. now.Qubits.Select(bit => "Z".PadLeft(bit + 1, 'I').PadRight(Width, 'I'))];
        var estimates = new List<Expectation>();
        foreach (var pairs in PairSweeps.Value.Chunk(Width / 2).Take(2))
        {
            var counts = Counts.From(Enumerable.Range(0, 4000).Select(_ => Shot()).CountBy(key => key));
            var mitigator = new Mitigator(now.ReadoutAfter(SideBySide(pairs), random));
            var options = Options(PauliSpam.Averaged, everyZ) with { Distribution = false };
            var result = mitigator.Mitigate(counts, now.Qubits, options);

            string[] expected = isWarned ? ["setAside", "correlationsIgnored"] : ["correlationsIgnored"];
            Assert.Equal(expected, Codes(result.Warnings));
            estimates.AddRange(result.Expectations);
        }

        AssertCovers(estimates);
    }

    [Fact]
    public void Warnings_are_of_the_real_qubits_the_groups_used_and_the_final_numbers()
    {
        var deep = Options(PauliSpam.Averaged, "ZZ") with { Depth = 200 };
        var mitigator = new Mitigator(PairSweeps.Value[0]);
        var fitting = Lab.Draw(Pair.Reads(200, input: 0), 4000, new Random(1));
        Assert.Empty(mitigator.Mitigate(fitting, Pair.Qubits, deep).Warnings);

        var tooGood = Lab.Of([4000, 0, 0, 0]);
        Assert.Equal(["outOfRange"], Codes(mitigator.Mitigate(tooGood, Pair.Qubits, deep).Warnings));
        var distributionOnly = deep with { Observables = [], Drift = null };
        Assert.Equal(["outOfRange"], Codes(mitigator.Mitigate(tooGood, Pair.Qubits, distributionOnly).Warnings));

        var misfit = new Mitigator(With(group => group with { FitProbability = 1e-9 }));
        var later = DateTimeOffset.UnixEpoch.AddDays(3);
        var predicted = misfit.Predict(Pair.Qubits, new DepthCounts(Depth), occasion: new(later));
        Assert.Equal(["staleCalibration", "poorFit"], Codes(predicted.Warnings));
    }

    [Fact]
    public void A_group_without_its_sampling_asks_for_a_refit_when_used_by_input()
    {
        var mitigator = new Mitigator(With(group => group with { InputSampling = null }));
        var counts = Lab.Exact(Pair.Reads(Depth, input: 0));
        var byInput = mitigator.Mitigate(counts, Pair.Qubits, Options(PauliSpam.Input, "ZZ"));
        var averaged = mitigator.Mitigate(counts, Pair.Qubits, Options(PauliSpam.Averaged, "ZZ"));

        Assert.Equal(1, byInput.Expectations[0].Value, 0.002);
        Assert.Contains("Refit", byInput.Warnings.Single(each => each.Code == "calibrationErrorUnknown").Message);
        Assert.DoesNotContain("calibrationErrorUnknown", Codes(averaged.Warnings));
    }

    [Theory]
    [InlineData(-1, 512, 1)]
    [InlineData(20, 512, 1)]
    [InlineData(1, 0, 1)]
    [InlineData(1, 512, 0.5)]
    public void An_impossible_sampling_is_refused(int firstDepth, double shots, double dispersion)
    {
        var sampling = new InputSampling([firstDepth, 20, 40], shots, dispersion);
        var calibration = With(group => group with { InputSampling = sampling });
        Assert.Contains(
            "inputSampling",
            Assert.Throws<InvalidInputException>(() => new Mitigator(calibration)).Message
        );
    }

    private static Calibration With(Func<GroupNoise, GroupNoise> change) =>
        ExactPair.Value with
        {
            Pauli = [change(ExactPair.Value.Pauli![0])],
        };

    private static Calibration[] Many(PauliLab lab, int count, params int[] depths)
    {
        var sweep = lab.Sweeps(depths);
        return [.. Enumerable.Range(0, count).Select(seed => sweep(seed))];
    }

    private static Calibration SideBySide(Calibration[] pairs) =>
        pairs[0] with
        {
            Qubits = [.. pairs.SelectMany(pair => pair.Qubits).Select((each, qubit) => each with { Qubit = qubit })],
            Pauli = [.. pairs.Select((pair, index) => pair.Pauli![0] with { Qubits = [2 * index, 2 * index + 1] })],
        };

    private static MitigationOptions Options(PauliSpam spam, params string[] observables) =>
        new()
        {
            Method = MitigationMethod.Pauli,
            Depth = Depth,
            Spam = spam,
            Drift = 0,
            Observables = [.. observables.Select(Observable.Parse)],
        };

    private static string[] Codes(IEnumerable<Warning> warnings) => [.. warnings.Select(warning => warning.Code)];

    /// <summary>Every truth here is 1.</summary>
    private void AssertCovers(List<Expectation> estimates)
    {
        var coverage = estimates.Average(each => each.Lower <= 1 && 1 <= each.Upper ? 1 : 0);
        var scatter = Math.Sqrt(estimates.Average(each => Math.Pow(each.Value - 1, 2)));
        var reported = Math.Sqrt(estimates.Average(each => each.StdError * each.StdError));
        output.WriteLine(
            $"Mean {estimates.Average(each => each.Value):F4}, scatter {scatter:F4}, "
                + $"reported {reported:F4}, coverage {coverage:P1} of {estimates.Count}"
        );
        Assert.InRange(coverage, 0.92, 0.99);
    }
}
