using MathNet.Numerics.Random;

namespace SpamPipeline.Core.Tests;

/// <summary>
/// A figure that is computed from auto's probabilities must be right, and not only their distance small.
/// </summary>
public class PublishedFigureTests
{
    /// <summary>The estimator's constants were chosen on lower seeds.</summary>
    private const int FirstSeed = 1001;

    private static readonly MitigationOptions Auto = new() { Estimator = DistributionEstimator.Auto };

    public static TheoryData<string> Shapes => [.. KnownShapes.ByName.Keys];

    [Theory]
    [InlineData("faint-ghz-40", 20)]
    [InlineData("tree-ghz-100", 20)]
    [InlineData("random-14", 2)]
    public void Gate_errors_and_structure_are_not_erased(string shape, int seeds) =>
        Assert.Empty(EstimatorScore.Of(shape, FirstSeed, seeds).Misses());

    [Theory]
    [Slow("draws many seeds")]
    [MemberData(nameof(Shapes))]
    public void Every_shape_meets_its_targets(string shape)
    {
        var seeds = KnownShapes.ByName[shape].HasPeaks ? 100 : 20;
        Assert.Empty(EstimatorScore.Of(shape, FirstSeed, seeds).Misses());
    }

    [Theory]
    [InlineData("secret-16")]
    [InlineData("faint-ghz-40")]
    public void A_peak_that_is_often_read_right_has_the_value_of_its_observable(string shape)
    {
        var known = KnownResult.Draw(shape, FirstSeed);
        var peaks = Observable.Parse(string.Join(" + ", known.Scores!.Keys));

        var result = known.Shape.Work.Mitigate(Auto with { Observables = [peaks] });

        Assert.Equal(result.Expectations[0].Value, known.Figure(result.Probabilities), 1e-6);
    }

    /// <summary>
    /// Negative estimates, which the overstated errors make, take from the peaks in a plain projection.
    /// </summary>
    [Fact]
    public void Peaks_do_not_pay_for_negative_estimates()
    {
        var drawn = Shape.Draw(8, shots: 8000, seed: 1, random => Shape.GhzKey(random, 8, flips: 0.05)).Work;
        var work = drawn with { Error0 = [0.15, 0.15, .. drawn.Error0[2..]] };

        var result = work.Mitigate(Auto);

        var unbiased = work.GhzPopulation(result.QuasiProbabilities);
        Assert.Equal(unbiased, work.GhzPopulation(result.Probabilities), 1e-9);
        var plain = work.Mitigate(new() { Estimator = DistributionEstimator.Inverse });
        Assert.True(work.GhzPopulation(plain.Probabilities) < unbiased - 0.003);
    }

    [Theory]
    [NeedsData]
    [InlineData(3, 0.9883)]
    [InlineData(5, 0.9362)]
    [InlineData(8, 0.9572)]
    [InlineData(10, 0.9091)]
    public void GHZ_states_on_ibm_fez_have_the_populations_of_their_observables(int width, double population)
    {
        var qubits = Needs.Json("ibm-fez-ghz/ibm_fez_2026_03_14.json")["qubit_properties"]!.AsArray();
        var runs = Needs.Json("ibm-fez-ghz/validation_fez_live.json")["ghz_results"]!.AsArray();
        var run = runs.Single(each => (int)each!["n_qubits"]! == width)!;
        double[] Errors(string field) =>
            [.. Enumerable.Range(0, width).Select(bit => (double)qubits[(int)run["qb_layout"]![$"{bit}"]!]![field]!)];
        var keys = run["counts_qb"]!.AsObject().ToDictionary(each => each.Key, each => (int)each.Value!);
        var work = new Workload(Errors("readout_error_0to1"), Errors("readout_error_1to0"), keys);

        Assert.Equal(population, work.GhzPopulation(work.Mitigate(Auto).Probabilities), 5e-5);
    }

    /// <summary>Without the clusters, their joint flips would count as true ones.</summary>
    [Theory]
    [InlineData(30, 0.005)]
    [InlineData(156, 0)]
    public void Clusters_leave_a_population_right(int width, double flips)
    {
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        var (error0, error1) = ClusteredDevice.Errors(width, random);
        var device = new ClusteredDevice(error0, error1, ClusteredDevice.Groups(width, count: 10, size: 3, random));
        int[] NextState() => [.. Shape.GhzKey(random, width, flips).Select(digit => digit - '0')];
        var work = new Workload(error0, error1, device.Read(shots: 20_000, random, NextState));
        MitigationResult By(MitigationOptions options) =>
            new Mitigator(device.Calibration).Mitigate(Counts.From(work.Keys), device.Qubits, options);

        var result = By(Auto);

        var truth = Math.Pow(1 - flips, width);
        Assert.Equal(DistributionEstimator.Mixture, result.Estimator);
        Assert.Equal(truth, work.GhzPopulation(result.Probabilities), 0.04);
        Assert.InRange(work.GhzPopulation(By(Auto with { Correlations = false }).Probabilities), 0, truth - 0.1);
    }

    [Fact]
    public void Light_peaks_are_found_through_clusters()
    {
        const int Width = 100;
        const int Shots = 2000;
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        var (error0, error1) = ClusteredDevice.Errors(Width, random);
        var device = new ClusteredDevice(error0, error1, ClusteredDevice.Groups(Width, count: 10, size: 3, random));
        var peaks = Shape.RandomKeys(count: 50, Width, seed: 2);
        var shot = 0;
        int[] NextState() => [.. peaks[shot++ % peaks.Length].Reverse().Select(digit => digit - '0')];
        var counts = Counts.From(device.Read(Shots, random, NextState));

        var result = new Mitigator(device.Calibration).Mitigate(counts, device.Qubits, Auto);

        var truth = peaks.ToDictionary(key => key, _ => 1.0 / peaks.Length);
        Assert.InRange(Shape.Distance(result.Probabilities, truth), -1e-9, 0.08);
    }

    /// <summary>The circuit makes a GHZ state along a chain, so a wrong start flips every later bit.</summary>
    [Fact]
    public void Flipped_circuits_take_the_preparation_error_out_of_a_population()
    {
        const int Width = 100;
        const double Preparation = 0.0015;
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        var (error0, error1) = ClusteredDevice.Errors(Width, random);
        var device = new ClusteredDevice(error0, error1, []) { Preparation = Preparation };
        int[] NextState(int? flipped)
        {
            var state = new int[Width];
            state[0] = random.Next(2);
            for (var bit = 1; bit < Width; bit++)
                state[bit] = state[bit - 1] ^ (random.NextDouble() < Preparation != (bit == flipped) ? 1 : 0);
            return state;
        }

        Counts Run(int shots, int? flipped) => Counts.From(device.Read(shots, random, () => NextState(flipped)));
        var counts = Run(shots: 20_000, flipped: null);
        double Population(MitigationOptions options)
        {
            var result = new Mitigator(device.Calibration).Mitigate(counts, device.Qubits, options);
            Assert.Equal(DistributionEstimator.Mixture, result.Estimator);
            return new Workload(error0, error1, []).GhzPopulation(result.Probabilities);
        }

        FlippedCounts[] copies = [.. device.Qubits.Select(qubit => new FlippedCounts([qubit], Run(shots: 50, qubit)))];

        // To first order, each of 99 wrong starts gives back its share of the population that is left.
        var left = Math.Pow(1 - Preparation, Width - 1);
        Assert.Equal(left, Population(Auto with { Method = MitigationMethod.Readout }), 0.04);
        Assert.Equal(left * (1 + (Width - 1) * Preparation), Population(Auto with { Flipped = copies }), 0.04);
    }
}
