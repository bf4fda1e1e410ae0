using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class ExpectationTests
{
    [Theory]
    [InlineData(MitigationMethod.Combined)]
    [InlineData(MitigationMethod.Readout)]
    [InlineData(MitigationMethod.Separate)]
    [Slow("draws many seeds")]
    public void Values_are_unbiased_and_intervals_cover_when_the_calibration_is_redrawn_too(MitigationMethod method)
    {
        // The combined method is exact only without preparation error, and the readout method leaves that error in.
        var noise = new QubitNoise
        {
            Preparation = method == MitigationMethod.Combined ? 0 : 0.04,
            Readout0 = 0.03,
            Readout1 = 0.07,
        };
        var device = Lab.Pair(noise, noise with { Readout0 = 0.05 });
        var left = new QubitNoise { Preparation = method == MitigationMethod.Readout ? 0.04 : 0 };
        double[] Run(Device on, params int[] flipped) =>
            new Simulator(on).Probabilities(BenchmarkCircuit.Build(new NativeGates(on), [0, 1], 0.7, flipped));
        var p = Run(Lab.Pair(left, left));
        double[] truths =
        [
            p[0] - p[1] - p[2] + p[3],
            p[1] + p[3],
            0.5 * (p[0] + p[1] - p[2] - p[3]) - 2 * p[3] + 1,
            p[0] + p[1],
        ];

        int[][] flips =
            method == MitigationMethod.Separate
                ?
                [
                    [0],
                    [1],
                    [0, 1],
                ]
                : [];
        var (raw, flipped) = (Run(device), Array.ConvertAll(flips, qubits => Run(device, qubits)));
        var calibrate = Lab.Experiment(
            device,
            new SweepSettings
            {
                Shots = 4096,
                Protocols = [method == MitigationMethod.Combined ? "readout" : "separate"],
            }
        );
        var results = Enumerable
            .Range(0, 1000)
            .Select(seed =>
            {
                var random = Seeds.Stream(seed, "circuit");
                var result = new Mitigator(new Calibration { Qubits = calibrate(seed).Qubits }).Mitigate(
                    Lab.Draw(raw, 20_000, random),
                    [0, 1],
                    new MitigationOptions
                    {
                        Method = method,
                        Observables =
                        [
                            Observable.Parse("ZZ"),
                            Observable.Parse("I1"),
                            Observable.Parse("0.5*ZI - 2*11 + II"),
                        ],
                        Marginals =
                        [
                            [1],
                        ],
                        Flipped =
                        [
                            .. flips.Zip(flipped, (qubits, probabilities) =>
                                new FlippedCounts(qubits, Lab.Draw(probabilities, 1000, random))
                            ),
                        ],
                    }
                );
                var marginal = result.Marginals[0];
                return result
                    .Expectations.Select(each => new Estimate(each.Value, each.StdError))
                    .Append(new Estimate(marginal.QuasiProbabilities["0"], marginal.StdErrors["0"]))
                    .ToArray();
            })
            .ToList();

        Assert.All(truths, (truth, i) =>
        {
            var values = results.Select(result => result[i].Value).ToList();
            Assert.Equal(truth, values.Mean(), 4 * values.StandardDeviation() / Math.Sqrt(values.Count));
            Assert.InRange(Lab.Coverage(results.Select(result => result[i]), truth), 0.92, 0.98);
        });
    }

    [Fact]
    public void The_interval_holds_the_truth_when_the_estimators_assumption_fails_and_the_standard_error_does_not()
    {
        var noise = new QubitNoise
        {
            Preparation = 0.01,
            Readout0 = 0.03,
            Readout1 = 0.05,
        };
        var calibration = new Calibration
        {
            Qubits = Lab.Experiment(Lab.Pair(noise, noise, Lab.Noise("XX")))(null).Qubits,
        };
        var options = new MitigationOptions
        {
            Method = MitigationMethod.Readout,
            Observables = [Observable.Parse("Z")],
        };
        var z = new Mitigator(calibration).Mitigate(Lab.Exact([0.9608, 0.0392]), [0], options).Expectations[0];
        Assert.True(Math.Abs(z.Value - 0.98) > 100 * z.StdError);
        Assert.InRange(0.98, z.Lower, z.Upper);
    }

    [Fact]
    [NeedsData]
    public void A_wide_parity_is_flagged_as_useless_while_a_local_value_is_precise()
    {
        var workload = Workload.Load(Needs.Data("m3-workloads/ghz100.json"));
        var result = workload.Mitigate(
            new()
            {
                Observables =
                [
                    Observable.Parse(new string('Z', 100)),
                    Observable.Parse("Z" + new string('I', 98) + "Z"),
                ],
                Distribution = false,
            }
        );
        Assert.Equal(2.8, result.Expectations[0].StdError, 0.05);
        Assert.Equal(1, result.Expectations[1].Value, 0.02);
        Assert.Equal("uselessVariance", Assert.Single(result.Warnings).Code);
    }

    [Fact]
    [NeedsData]
    public void Outcomes_seen_once_are_flagged() =>
        Assert.Equal(
            "tooFewShots",
            Assert.Single(Workload.Load(Needs.Data("m3-workloads/uniform20.json")).Mitigate().Warnings).Code
        );

    [Fact]
    public void Shots_that_all_agree_do_not_give_a_certain_value() =>
        Assert.InRange(
            new Mitigator(Lab.Calibration((0, 0)))
                .Mitigate(Lab.Of([10, 0]), [0], new() { Observables = [Observable.Parse("Z")] })
                .Expectations[0]
                .StdError,
            0.1,
            0.3
        );

    [Theory]
    [InlineData("\"-1e-1*ZI + -2 * I1\"")]
    [InlineData("""{"ZI":-0.1,"I 1":-2}""")]
    [InlineData("""[["zi",-0.1],["I1",-2]]""")]
    public void A_weighted_sum_can_be_written_three_ways(string json)
    {
        var observable = Json.Read<Observable>(System.Text.Encoding.UTF8.GetBytes(json));
        Assert.Equal([("ZI", -0.1), ("I1", -2)], observable.Terms);
        Assert.Equal(observable.Terms, Observable.Parse(observable.ToString()).Terms);
    }
}
