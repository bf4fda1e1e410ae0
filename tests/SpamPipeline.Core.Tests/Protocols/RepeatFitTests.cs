using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols.Repeat;

namespace SpamPipeline.Core.Tests;

public class RepeatFitTests(ITestOutputHelper output)
{
    private const int Shots = 16384;
    private const int QubitsOfHeron = 156;

    [Theory]
    [InlineData(1.3e-4, 0, 0)]
    [InlineData(2e-4, 3e-4, 1)]
    [InlineData(1e-3, 3e-4, 0.5)]
    [InlineData(2e-3, 3e-4, 0)]
    [Slow("draws many seeds")]
    public void Intervals_cover_and_the_error_is_small(double preparation, double excitation, double early)
    {
        var truth = new ReadQubit(preparation) { Excitation = excitation, Early = early };
        var fits = Fits(truth, seeds: 1000);

        double Coverage(Func<RepeatEstimates, Estimate> part, double value) =>
            fits.Average(fit => Covers(part(fit), value) ? 1.0 : 0);
        var rms = fits.Select(fit => fit.Preparation.Value - preparation).RootMeanSquare();
        double[] coverages =
        [
            Coverage(fit => fit.Preparation, preparation),
            Coverage(fit => fit.Leaked!, 0),
            Coverage(fit => fit.Readout0, truth.Misread0),
            Coverage(fit => fit.Readout1, truth.Misread1),
            Coverage(fit => fit.Excitation, truth.Excitation),
            Coverage(fit => fit.Relaxation, truth.Relaxation),
        ];
        var width = fits.Average(fit => fit.Preparation.Upper - fit.Preparation.Lower);
        output.WriteLine($"rms {rms:G3}, width {width:G3}, coverage {string.Join(' ', coverages)}");

        Assert.InRange(rms, 0, 4e-4);
        Assert.All(coverages, coverage => Assert.InRange(coverage, 0.92, 1));
        Assert.InRange(width!.Value, 0, 2e-3);
        Assert.InRange(fits.Count(fit => fit.FitProbability < 0.01), 0, 20);
        Assert.All(fits, fit => Assert.True(fit.Fits));
    }

    [Fact]
    public void A_poor_qubit_has_honest_errors_and_the_plan_foresees_them()
    {
        var truth = new ReadQubit(0.02)
        {
            Misread0 = 0.08,
            Misread1 = 0.15,
            Excitation = 0.004,
            Relaxation = 0.08,
        };
        var fits = Fits(truth, seeds: 200);

        var foreseen = RepeatPrecision.StdError(0.02, 0.08, 0.15, Shots, excitation: 0.004, relaxation: 0.08);
        Assert.Equal(1, fits.Select(fit => fit.Preparation.Value).StandardDeviation() / foreseen, 0.15);
        Assert.Equal(1, fits.Average(fit => fit.Preparation.StdError!.Value) / foreseen, 0.1);
        Assert.InRange(fits.Count(fit => Covers(fit.Preparation, 0.02)), 184, 200);
        Assert.InRange(fits.Count(fit => Covers(fit.Readout1, 0.15)), 182, 198);
    }

    [Fact]
    public void The_covariance_with_the_first_read_is_that_of_many_runs()
    {
        var draw = new ReadQubit(0.01).Sampler(Shots);
        var qubits = Enumerable.Range(0, 200).Select(seed => Fit(draw(seed))).ToList();

        var seen = Correlation.Pearson(qubits.Select(q => q.Spam0!.Value), qubits.Select(q => q.Preparation!.Value));
        var stated = qubits[0].Covariance!;
        Assert.Equal(seen, stated[0][2] / Math.Sqrt(stated[0][0] * stated[2][2]), 0.1);
    }

    /// <summary>The model has a leaked state that stays, and always reads 1. The last three cases break that.</summary>
    [Theory]
    [InlineData(3e-4, 1e-3, 0, 0, 1)]
    [InlineData(3e-4, 1e-3, 0.2, 0, 1)]
    [InlineData(2e-3, 0, 0.2, 0, 1)]
    [InlineData(0, 1e-2, 0.002, 0, 1)]
    [InlineData(3e-4, 1e-3, 0.002, 0.036, 1)]
    [InlineData(3e-4, 1e-2, 0.002, 0.036, 1)]
    [InlineData(3e-4, 1e-3, 0.002, 0, 0.98)]
    [Slow("draws many seeds")]
    public void A_leaked_start_is_told_from_a_wrong_one(
        double preparation,
        double leaked,
        double flipError,
        double leakedRelaxation,
        double leakedReadsOne
    )
    {
        var truth = new ReadQubit(preparation)
        {
            StartsLeaked = leaked,
            FlipError = flipError,
            LeakedRelaxation = leakedRelaxation,
            LeakedReadsOne = leakedReadsOne,
        };
        var qubits = Qubits(truth, seeds: 500);

        double Coverage(Func<QubitCalibration, Estimate> part, double value) =>
            qubits.Average(qubit => Covers(part(qubit), value) ? 1.0 : 0);
        double[] coverages =
        [
            Coverage(qubit => qubit.Preparation!, preparation),
            Coverage(qubit => qubit.Repeat!.Leaked!, leaked),
            Coverage(qubit => qubit.Readout0!, truth.Misread0),
            Coverage(qubit => qubit.Readout1!, truth.Misread1),
        ];
        var meanPreparation = qubits.Average(qubit => qubit.Preparation!.Value);
        var meanLeaked = qubits.Average(qubit => qubit.Repeat!.Leaked!.Value);
        var failed = qubits.Count(qubit => !qubit.Repeat!.Fits);
        output.WriteLine($"means {meanPreparation:G3} {meanLeaked:G3}, {failed} failed, {string.Join(' ', coverages)}");

        var decayed = 2 * leakedRelaxation * leaked;
        Assert.All(coverages, coverage => Assert.InRange(coverage, 0.92, 1));
        Assert.Equal(preparation + decayed, meanPreparation, qubits[0].Preparation!.StdError!.Value / 4);
        Assert.Equal(leaked - decayed, meanLeaked, 1e-4);
        Assert.InRange(failed, 0, 2);
    }

    [Fact]
    public void A_leaked_state_that_reads_at_random_leaves_the_interval_true()
    {
        var fits = Fits(new ReadQubit(3e-4) { StartsLeaked = 1e-3, LeakedReadsOne = 0.5 }, seeds: 100);
        var covered = fits.Count(fit => Covers(fit.Preparation, 3e-4));
        output.WriteLine($"caught {fits.Count(fit => !fit.Fits)}, covered {covered}");
        Assert.InRange(covered, 92, 100);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e-3, 1)]
    [InlineData(1e-3, 0.8)]
    public void Reads_with_no_working_X_allow_for_leaked_starts(double leaked, double flipError)
    {
        var truth = new ReadQubit(3e-4)
        {
            StartsLeaked = leaked,
            LeakedReadsOne = 1,
            FlipError = flipError,
        };
        var qubits = Qubits(truth, seeds: 100);

        Assert.All(qubits, qubit => Assert.Null(qubit.Leaked ?? qubit.Repeat!.Leaked));
        Assert.InRange(qubits.Count(qubit => Covers(qubit.Preparation!, truth.Preparation)), 95, 100);
        Assert.InRange(qubits.Count(qubit => Covers(qubit.Readout1!, truth.Misread1)), 92, 100);
        Assert.InRange(qubits.Count(qubit => qubit.Repeat!.Fits), flipError == 1 ? 99 : 0, 100);
    }

    [Theory]
    [InlineData(0.01, 0)]
    [InlineData(0, 0.05)]
    public void Reads_that_leak_or_remember_fail_the_fit_and_widen_the_interval(double leakage, double memory)
    {
        var fits = Fits(new ReadQubit(1e-3) { Leakage = leakage, Memory = memory }, seeds: 100);

        var caught = fits.Count(fit => !fit.Fits);
        var covered = fits.Count(fit => Covers(fit.Preparation, 1e-3));
        output.WriteLine($"caught {caught}, covered {covered}");
        Assert.InRange(caught, 90, 100);
        Assert.InRange(covered, 92, 100);
    }

    [Theory]
    [InlineData(0.002, 0)]
    [InlineData(0, 0.02)]
    public void Leakage_and_memory_too_weak_to_show_leave_the_interval_true(double leakage, double memory)
    {
        var fits = Fits(new ReadQubit(1e-3) { Leakage = leakage, Memory = memory }, seeds: 100);
        var caught = fits.Count(fit => !fit.Fits);
        var covered = fits.Count(fit => Covers(fit.Preparation, 1e-3));
        output.WriteLine($"caught {caught}, covered {covered}");
        Assert.InRange(caught, 0, 10);
        Assert.InRange(covered, 92, 100);
    }

    [Fact]
    public void Any_counts_of_a_living_qubit_give_a_calibration_that_opens_again()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var scale = Math.Pow(10, random.Next(1, 9));
            double Count() => random.Next(3) == 0 ? Math.Round(scale * Math.Pow(random.NextDouble(), 6)) : 0;
            var counts = Enumerable.Range(0, 32).Select(_ => trial == 0 ? 0 : Count()).ToArray();
            counts[2 * random.Next(trial % 2 * 8)] += 4 * scale;
            counts[31 - 2 * random.Next(trial % 2 * 8)] += 4 * scale;

            CalibrationCheck.Complete(new Calibration { Qubits = [Fit(counts)] });
        }
    }

    [Fact]
    public void A_file_with_an_impossible_result_is_refused()
    {
        var qubit = Fit(new ReadQubit(1e-3).Sampler(Shots)(1));
        var repeat = qubit.Repeat!;
        RepeatEstimates[] impossible =
        [
            repeat with
            {
                Excitation = new(-0.1),
            },
            repeat with
            {
                Most = 0.7,
            },
            repeat with
            {
                Leaked = new(2),
            },
            repeat with
            {
                FitProbability = 2,
            },
            repeat with
            {
                Covariance = [],
            },
        ];

        Assert.All(impossible, bad =>
        {
            var calibration = new Calibration { Qubits = [qubit with { Repeat = bad }] };
            var refusal = Assert.Throws<InvalidInputException>(() => CalibrationCheck.Complete(calibration));
            Assert.StartsWith("Qubit 0's repeat", refusal.Message);
        });
    }

    private static bool Covers(Estimate estimate, double truth) => estimate.Lower <= truth && truth <= estimate.Upper;

    private static List<RepeatEstimates> Fits(ReadQubit truth, int seeds) =>
        Qubits(truth, seeds).ConvertAll(qubit => qubit.Repeat!);

    private static List<QubitCalibration> Qubits(ReadQubit truth, int seeds) =>
        [.. Enumerable.Range(0, seeds).Select(truth.Sampler(Shots)).Select(Fit)];

    private static QubitCalibration Fit(double[] counts) => RepeatExperiment.Fit(qubit: 0, counts, QubitsOfHeron);
}
