using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class PauliTests(ITestOutputHelper output)
{
    private static readonly QubitNoise Noisy = new()
    {
        Preparation = 0.01,
        Readout0 = 0.02,
        Readout1 = 0.05,
        Depolarizing = 0.003,
    };

    [Fact]
    [NeedsData]
    public void Harpers_published_correlations_are_reproduced_whole_and_as_a_Gibbs_field()
    {
        var (decays, published) = (Harper(), HarperData.Rows(Needs.Data("harper-melbourne-14q/Figure2.csv"), 14));
        var whole = PauliFit.Fit(decays);

        // The paper's field links each two rungs of the ladder. It factors the whole fit.
        int[][] rungs =
        [
            [0, 1, 13],
            .. Enumerable.Range(1, 5).Select(rung => new[] { rung, rung + 1, 13 - rung, 14 - rung }),
            [6, 7, 8],
        ];
        var rates = Lab.Dense(whole.ErrorRates, 14);
        var both = new GibbsField(
            14,
            GibbsField.Cliques(14, rungs).Select(bits => (bits, Walsh.Marginal(rates, bits)))
        ).PairRates();
        for (var i = 0; i < 14; i++)
        {
            for (var j = 0; j < i; j++)
            {
                Assert.Equal(published[i][j], whole.Correlations[i][j], 1e-4);
                Assert.Equal(
                    published[j][i],
                    (both[i][j] - both[i][i] * both[j][j])
                        / Math.Sqrt(both[i][i] * (1 - both[i][i]) * both[j][j] * (1 - both[j][j])),
                    1e-4
                );
            }
        }
    }

    [Fact]
    [NeedsData]
    public void Harpers_deep_rows_are_predicted_from_the_shallow_ones()
    {
        var decays = Harper();
        var predictions = PauliFit.Fit(decays[..5], new() { Predict = decays[5..] }).Predictions;
        foreach (var (prediction, seen) in predictions.Zip(decays[5..]))
        {
            var unchanged = PauliFit.JensenShannon(decays[4].Counts!.ToDictionary(), seen.Counts!.ToDictionary());
            output.WriteLine(
                $"Depth {prediction.Depth}: predicted {prediction.Divergence:F4}, depth 20 as it is {unchanged:F4}"
            );
            Assert.True(prediction.Divergence < unchanged);
        }
    }

    [Fact]
    public void The_divergence_has_its_textbook_values()
    {
        Assert.Equal(
            1,
            PauliFit.JensenShannon(
                new Dictionary<string, double> { ["0"] = 5 },
                new Dictionary<string, double> { ["1"] = 1 }
            ),
            1e-12
        );
        Assert.Equal(
            1.5 - 0.75 * Math.Log2(3),
            PauliFit.JensenShannon(
                new Dictionary<string, double> { ["0"] = 1 },
                new Dictionary<string, double> { ["0"] = 2, ["1"] = 2 }
            ),
            1e-12
        );
    }

    [Fact]
    public void Every_random_circuit_leaves_its_input() =>
        Assert.All(
            CliffordCircuits.For(
                new GroupContext(
                    [0, 1],
                    new NativeGates(new Device()),
                    new SweepSettings
                    {
                        Seed = 1,
                        Pauli = new() { Depths = [0, 1, 9] },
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
    public void On_five_qubits_the_divergence_falls_by_88_percent_and_beats_readout_mitigation_at_every_depth()
    {
        var device = Lab.Chain(5, Noisy with { OverRotation = 0.005 });
        device = device with
        {
            Simulator = device.Simulator! with
            {
                Correlations =
                [
                    new()
                    {
                        Qubits = [1, 2],
                        Gate = 0.0005,
                        Readout = 0.005,
                    },
                ],
            },
        };
        int[] qubits = [0, 1, 2, 3, 4];
        var mitigator = new Mitigator(
            SimulatedSweep.Run(
                device,
                new SweepSettings
                {
                    Protocols = ["pauli", "separate"],
                    Groups = [qubits],
                    Shots = 131_072,
                    Seed = 1,
                    Pauli = new() { Randomizations = 128 },
                }
            )
        );
        var (simulator, random) = (new Simulator(device), Seeds.Stream(2, "test"));
        var totals = new double[4];
        foreach (var depth in new[] { 10, 30, 50, 70, 90 })
        {
            var sums = new double[4];
            for (var input = 0; input < 32; input++)
            {
                var counts = simulator.Run(
                    CliffordCircuits.Build(new NativeGates(device), qubits, depth, input, random),
                    8192,
                    random
                );
                MitigationOptions pauli = new() { Method = MitigationMethod.Pauli, Depth = depth },
                    readout = new() { Method = MitigationMethod.Readout };
                var results = new[] { readout, pauli, pauli with { Spam = PauliSpam.Input } }
                    .Select(options => mitigator.Mitigate(counts, qubits, options).Probabilities)
                    .Prepend(counts.ToDictionary());
                foreach (var (i, result) in results.Index())
                {
                    sums[i] +=
                        PauliFit.JensenShannon(
                            result,
                            new Dictionary<string, double> { [Convert.ToString(input, 2).PadLeft(5, '0')] = 1 }
                        ) / 32;
                }
            }

            Assert.True(Math.Max(sums[2], sums[3]) < sums[1], $"Depth {depth}: {string.Join(", ", sums)}");
            totals = [.. totals.Zip(sums, (total, sum) => total + sum)];
        }

        output.WriteLine(
            $"Fall against raw: readout {1 - totals[1] / totals[0]:P1}, "
                + $"averaged {1 - totals[2] / totals[0]:P1}, input {1 - totals[3] / totals[0]:P1}"
        );
        Assert.InRange(1 - totals[3] / totals[0], 0.88, 1);
    }

    [Fact]
    [Slow("draws many seeds")]
    public void Bootstrap_intervals_and_mitigated_error_bars_cover_over_sequences_and_shots()
    {
        // 20 of the 24 Cliffords have a pulse.
        var device = Lab.Chain(2, Noisy with { Depolarizing = 0.01 });
        var (layer, options) = (1 - 0.01 * 20 / 24, new PauliOptions { Depths = [1, 10, 20, 30] });
        var fits = Enumerable
            .Range(0, 500)
            .AsParallel()
            .Select(seed =>
                Lab.Experiment(
                    device,
                    new SweepSettings
                    {
                        Protocols = ["pauli"],
                        Seed = seed,
                        Pauli = options,
                    }
                )(seed)
            )
            .ToList();
        var rates = fits.SelectMany(fit => fit.Pauli!.QubitErrorRates)
            .Average(rate => rate.Lower <= (1 - layer) / 2 && (1 - layer) / 2 <= rate.Upper ? 1 : 0);

        // The readout's asymmetry adds 0.05 − 0.02.
        var signal = 0.98 * 0.93 * Math.Pow(layer, 26) + 0.03;
        var values = fits.SelectMany(fit =>
            new Mitigator(new Calibration { Qubits = fit.Qubits, Pauli = [fit.Pauli!] })
                .Mitigate(
                    Lab.Exact(Walsh.Inverse([1, signal, signal, signal * signal])),
                    [0, 1],
                    new()
                    {
                        Method = MitigationMethod.Pauli,
                        Depth = 25,
                        Observables = [Observable.Parse("ZI"), Observable.Parse("IZ")],
                    }
                )
                .Expectations
        );
        Assert.All(
            [rates, Lab.Coverage(values.Select(value => new Estimate(value.Value, value.StdError)), 1)],
            coverage => Assert.InRange(coverage, 0.92, 0.98)
        );
    }

    [Fact]
    public void A_correlated_gate_error_shows_between_its_own_qubits()
    {
        var device = Lab.Chain(3, Noisy);
        device = device with
        {
            Simulator = device.Simulator! with { Correlations = [new() { Qubits = [0, 2], Gate = 0.004 }] },
        };
        var group = SimulatedSweep
            .Run(
                device,
                new SweepSettings
                {
                    Protocols = ["pauli"],
                    Groups =
                    [
                        [0, 1, 2],
                    ],
                    Shots = 1_000_000,
                    Seed = 1,
                    Pauli = new() { Randomizations = 64 },
                }
            )
            .Pauli![^1];

        // Twirled, the flip hits each qubit two times in three: both with a rate of 4/9 of it, beside 0.0015 a pulse
        // for each alone.
        Assert.InRange(
            0.004 * 4 / 9 / (0.004 * 2 / 3 + 0.0015),
            group.CorrelationsLower![0][2] - 0.02,
            group.CorrelationsUpper![0][2] + 0.02
        );
        Assert.Equal(0, group.Correlations[0][1], 0.02);
    }

    [Fact]
    public void A_wide_device_is_fitted_along_its_coupling_map()
    {
        var (device, random) = (BuiltInDevices.HeavyHex(), Seeds.Stream(1, "wide"));
        Counts After(int depth)
        {
            // An odd number of flips in so many layers: 0.2% a layer for each bit, and 1% for bits 3 and 16 together.
            double ChanceOfOdd(double rate) => (1 - Math.Pow(1 - 2 * rate, depth)) / 2;
            var (ofPair, ofOne) = (ChanceOfOdd(0.01), ChanceOfOdd(0.002));
            var key = new char[156];
            string Shot()
            {
                var together = random.NextDouble() < ofPair;
                for (var bit = key.Length - 1; bit >= 0; bit--)
                    key[^(bit + 1)] = (random.NextDouble() < ofOne) ^ (together && bit is 3 or 16) ? '1' : '0';
                return new string(key);
            }

            return Counts.From(Enumerable.Range(0, 20_000).Select(_ => Shot()).CountBy(shot => shot));
        }

        int[] depths = [1, 8, 16, 24];
        var decays = depths.Select(depth => new DepthCounts(depth, After(depth))).ToList();

        var result = PauliFit.Fit(decays, new() { Couplings = [.. device.Couplings] });
        Assert.Equal(0.01 / 0.012, result.Correlations[3][16], 0.08);
        Assert.Equal(
            0.002,
            result.QubitErrorRates.Where((_, bit) => bit is not (3 or 16)).Average(rate => rate.Value),
            3e-4
        );
        Assert.Equal(1 + 156 + 176, result.ErrorRates.Count);
    }

    [Fact]
    public void A_Gibbs_field_reproduces_a_distribution_that_factors_along_a_random_graph()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 40; trial++)
        {
            var edges = Enumerable
                .Range(0, random.Next(12))
                .Select(_ => random.Next(8))
                .Select(a => (Bits: new[] { a, (a + 1 + random.Next(7)) % 8 }, Weight: 3 * random.NextDouble()))
                .ToList();
            double[] weights =
            [
                .. Enumerable
                    .Range(0, 256)
                    .Select(x =>
                        edges.Aggregate(Math.Pow(0.4, int.PopCount(x)), (product, edge) =>
                            Walsh.Gather(x, edge.Bits) == 3 ? product * edge.Weight : product
                        )
                    ),
            ];
            var exact = Array.ConvertAll(weights, weight => weight / weights.Sum());
            var field = new GibbsField(
                8,
                GibbsField
                    .Cliques(8, edges.Select(edge => edge.Bits))
                    .Select(bits => (bits, Walsh.Marginal(exact, bits)))
            );
            Assert.Equal(exact, field.ToDense(), (a, b) => Math.Abs(a - b) < 1e-12);
            Assert.All(field.PairRates(), (row, i) =>
                Assert.All(row, (rate, j) =>
                    Assert.Equal(exact.Where((_, x) => (x >> i & x >> j & 1) == 1).Sum(), rate, 1e-12)
                )
            );
        }
    }

    private static List<DepthCounts> Harper() =>
        HarperData
            .Decays(Needs.Data("harper-melbourne-14q/decay_counts.csv"))
            .ConvertAll(row => new DepthCounts(row.Depth, Counts.From(row.Counts)));
}
