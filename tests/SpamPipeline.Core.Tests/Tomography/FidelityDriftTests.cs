using System.Globalization;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;
using static SpamPipeline.Core.Tests.BellLab;
using static SpamPipeline.Testing.TomographyBench;

namespace SpamPipeline.Core.Tests;

public class FidelityDriftTests(ITestOutputHelper output)
{
    private const int Runs = 200;
    private const long Shots = 20_000;
    private const double MixedShare = 0.1;

    /// <summary>Nobody would choose a qubit that is worse than this when it is calibrated.</summary>
    private const double WorstError = 0.1;

    private static readonly Calibration Exact = Lab.Truth(Lab.Pair(Good, Good)) with { MeasuredAt = Start };

    /// <summary>Calibrates on one of IBM's snapshots, and reads a noisy GHZ state with the next.</summary>
    [Theory]
    [NeedsData]
    [Slow("draws many seeds")]
    [InlineData("brisbane", 2, 0)]
    [InlineData("brisbane", 4, 0)]
    [InlineData("montreal", 2, 0)]
    [InlineData("montreal", 4, 0)]
    [InlineData("brisbane", 2, 0.4)]
    public void The_interval_covers_when_the_errors_move_as_real_ones_do(string device, int qubits, double ofTarget)
    {
        var history = (device == "brisbane" ? Brisbane() : Montreal())
            .DistinctBy(each => string.Join(' ', each))
            .ToList();
        var options = new TomographyOptions { Target = ComplexMatrix.Of(Ghz(qubits, ofTarget)) };
        var random = new Random(qubits);
        List<TomographyResult> usual = [];
        List<TomographyResult> steady = [];
        for (var run = 0; run < Runs; run++)
        {
            var time = random.Next(history.Count - 1);
            var (before, after) = (history[time], history[time + 1]);
            int[] usable = [.. before.Index().Where(each => IsUsable(each.Item)).Select(each => each.Index)];
            random.Shuffle(usable);
            var chosen = usable[..qubits];
            var detector = Product(chosen.Select(qubit => PovmOf(after[qubit])));
            var counts = Measure(Ghz(qubits, MixedShare), detector, Shots, random);
            var calibration = WithPerfectStarts(Lab.Calibration(before));
            usual.Add(StateTomography.Reconstruct(calibration, chosen, counts, options));
            steady.Add(StateTomography.Reconstruct(calibration, chosen, counts, options with { Drift = 0 }));
        }

        var truth = Fidelity(1 << qubits, ofTarget);
        double Coverage(List<TomographyResult> results) => results.Average(result => Covers(result, truth) ? 1 : 0);
        var width = usual.Select(result => result.FidelityUpper - result.FidelityLower).Median();
        output.WriteLine($"Covered {Coverage(usual):P1}, or {Coverage(steady):P1} without drift; width {width:F3}");
        Assert.InRange(Coverage(usual), 0.9, 1);
        Assert.InRange(Coverage(steady), 0, 0.8);
        Assert.InRange(width, 0, 0.15);
    }

    /// <summary>The slopes are found again here, by fitting with each combined error moved a little.</summary>
    [Theory]
    [InlineData("combined")]
    [InlineData("readout")]
    [InlineData("povm")]
    [InlineData("group")]
    public void Every_detector_has_the_drift_of_its_combined_errors(string detector)
    {
        const double Step = 1e-5;
        const double Stated = 0.1;
        var device = Lab.Pair(Good, Good with { Readout0 = 0.05 });
        var settings = Settings("detector", 1, group: detector == "group") with { Shots = 1_000_000_000 };
        var calibration = Sweep(device, settings);
        var target = RandomState(2, 1, new Random(1));
        TomographyResult Fit(Calibration used, DetectorSource source) =>
            Run(
                used,
                target,
                Good,
                new()
                {
                    Detector = source,
                    Target = ComplexMatrix.Of(target),
                    Drift = Stated,
                }
            );

        var classical = detector == "combined" ? DetectorSource.Combined : DetectorSource.Readout;
        double Slope(int moved, double step0, double step1)
        {
            QubitCalibration Move(QubitCalibration qubit) =>
                qubit with
                {
                    Spam0 = new(qubit.Spam0!.Value + step0, 0),
                    Spam1 = new(qubit.Spam1!.Value + step1, 0),
                };
            var other = calibration with
            {
                Qubits = [.. calibration.Qubits.Select(q => q.Qubit == moved ? Move(q) : q)],
            };
            return (Fit(other, classical).Fidelity - Fit(calibration, classical).Fidelity)!.Value / Step;
        }

        var exposures = calibration.Qubits.Select(qubit =>
            Exposure.Of(qubit, Slope(qubit.Qubit, Step, 0), Slope(qubit.Qubit, 0, Step))
        );
        var expected = new Drift(CountsTime: null, Stated).Along(exposures).StdError;
        var found = Fit(calibration, detector is "povm" or "group" ? DetectorSource.Povm : classical);
        Assert.Equal(detector == "group" ? 1 : 2, found.Detectors.Count);
        Assert.Equal(1, found.DriftError!.Value / expected, 0.002);
    }

    [Fact]
    public void It_grows_with_the_calibrations_age_and_reaches_further_up_than_down()
    {
        var counts = Measure(Werner(0.8), Detector(Good), 1_000_000, new Random(1));
        TomographyResult At(DateTimeOffset time) =>
            StateTomography.Reconstruct(
                Exact,
                [0, 1],
                counts,
                new() { Target = ComplexMatrix.Of(Bell), CountsTime = time }
            );

        var (fresh, old) = (At(Start), At(Start.AddDays(1)));

        Assert.InRange(fresh.DriftError!.Value, 1e-3, old.DriftError!.Value / 2);

        // Errors rise further than they fall, and errors that rose leave the fidelity too low.
        Assert.True(old.FidelityUpper - old.Fidelity > old.Fidelity - old.FidelityLower);
    }

    [Fact]
    public void A_drift_that_can_change_nothing_is_warned_of()
    {
        var counts = Measure(Werner(0.8), Detector(Good), 1000, new Random(1));
        var withoutTarget = StateTomography.Reconstruct(Exact, [0, 1], counts, new() { Drift = 0.1 });
        var withoutDetector = Run(Exact, Werner(0.8), Good, new() { Detector = DetectorSource.None, Drift = 0.1 });

        Assert.All([withoutTarget, withoutDetector], result => Assert.Equal(["unusedInput"], Codes(result)));
        Assert.Equal(0, withoutDetector.DriftError);
    }

    private static bool IsUsable((double Spam0, double Spam1) errors) => errors is (< WorstError, < WorstError);

    private static Matrix<Complex>[] PovmOf((double Spam0, double Spam1) errors) =>
        Povm((1 - errors.Spam0 + errors.Spam1) / 2, 0, 0, (1 - errors.Spam0 - errors.Spam1) / 2);

    /// <summary>An unknown δ_SP would widen the interval, and hide what drift does.</summary>
    private static Calibration WithPerfectStarts(Calibration calibration) =>
        calibration with
        {
            Qubits = [.. calibration.Qubits.Select(qubit => qubit with { Preparation = new(0, 0) })],
        };

    private static Matrix<Complex> Ghz(int qubits, double mixedShare)
    {
        var size = 1 << qubits;
        var pure = Matrix<Complex>.Build.Dense(size, size, (row, column) =>
            row % (size - 1) == 0 && column % (size - 1) == 0 ? 0.5 : 0
        );
        return (1 - mixedShare) * pure + mixedShare / size * Matrix<Complex>.Build.DenseIdentity(size);
    }

    /// <summary>The state and the target commute, so their fidelity is that of their eigenvalues.</summary>
    private static double Fidelity(int size, double ofTarget)
    {
        double Largest(double mixedShare) => 1 - mixedShare + mixedShare / size;
        var ofRest = (size - 1) * Math.Sqrt(ofTarget * MixedShare) / size;
        return Math.Pow(Math.Sqrt(Largest(ofTarget) * Largest(MixedShare)) + ofRest, 2);
    }

    private static IEnumerable<(double, double)[]> Brisbane()
    {
        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
        var rows = File.ReadLines(Needs.Data("drift/ibm_brisbane.csv")).Skip(1).Select(line => line.Split(','));
        return rows.GroupBy(cells => cells[0], cells => (Number(cells[4]), Number(cells[3])))
            .Select(each => each.ToArray());
    }

    private static IEnumerable<(double, double)[]> Montreal()
    {
        var errors = Needs.Json("drift/ibmq_montreal_params.json").At("ibmq_montreal.readout_err")!;
        (double, double) Both(int qubit, int time) =>
            (errors.Number($"{qubit}.{time}"), errors.Number($"{qubit}.{time}"));
        return Enumerable
            .Range(0, 120)
            .Select(time => Enumerable.Range(0, 27).Select(qubit => Both(qubit, time)).ToArray());
    }
}
