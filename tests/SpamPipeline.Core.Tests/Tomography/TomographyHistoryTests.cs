using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Tomography;
using static SpamPipeline.Core.Tests.BellLab;
using static SpamPipeline.Testing.TomographyBench;

namespace SpamPipeline.Core.Tests;

public class TomographyHistoryTests
{
    private const double Truth = 0.951;
    private static readonly Device Before = Lab.Pair(Good, Good);
    private static readonly QubitNoise Worse = Good with { Readout0 = 0.04, Readout1 = 0.06 };

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_POVM_that_newer_readout_errors_contradict_gives_way_to_them(bool group, bool askedForPovm)
    {
        var old = Sweep(Before, Settings("detector", 1, group));
        var latest = Sweep(Lab.Pair(Worse, Worse), Settings("readout", 2), hour: 1, old);

        var result = Run(latest, Werner(Truth), Worse, new() { Detector = askedForPovm ? DetectorSource.Povm : null });

        Assert.Equal([DetectorSource.Readout, DetectorSource.Readout], result.Detectors.Select(used => used.Source));
        Assert.Contains("setAside", Codes(result));
        Assert.Equal(Truth, result.Fidelity!.Value, 0.02);
        Assert.True(Covers(result, Truth));
    }

    [Fact]
    public void A_groups_POVM_is_used_until_its_qubits_have_newer_ones()
    {
        var old = Sweep(Before, Settings("detector", 1, group: true));
        var latest = Sweep(Before, Settings("detector", 2), hour: 1, old);

        Assert.Single(latest.Detectors!);
        Assert.Single(Run(old, Werner(Truth), Good).Detectors);
        Assert.Equal(2, Run(latest, Werner(Truth), Good).Detectors.Count);
    }

    [Fact]
    public void A_preparation_error_that_was_set_aside_leaves_the_combined_errors_and_a_wide_interval()
    {
        var hot = Good with { Preparation = 0.03 };
        var cold = Good with { Preparation = 0.002 };
        var old = Sweep(Lab.Pair(hot, hot), Settings("separate", 1));
        var latest = Sweep(Lab.Pair(cold, cold), Settings("readout", 2), hour: 1, old);

        var result = Run(latest, Werner(Truth), cold, new() { Detector = DetectorSource.Readout });

        Assert.All(result.Detectors, used => Assert.Equal(DetectorSource.Combined, used.Source));
        Assert.Equal(["setAside"], Codes(result));
        Assert.True(Covers(result, Truth));
        Assert.InRange(result.PreparationShift!.Fidelity!.Value, 0.02, 0.05);
    }

    [Fact]
    public void An_old_preparation_error_is_stale_only_for_a_result_that_uses_it()
    {
        const int Month = 30 * 24;
        var latest = Sweep(Before, Settings("readout", 2), Month, Sweep(Before, Settings("separate", 1)));
        string[] CodesWith(DetectorSource? source) =>
            Codes(Run(latest, Werner(0.9), Good, new() { Detector = source, CountsTime = Start.AddHours(Month) }));

        Assert.Equal(["staleCalibration"], CodesWith(null));
        Assert.Empty(CodesWith(DetectorSource.Combined));
    }

    [Fact]
    public void An_import_without_errors_is_named_unless_no_detector_is_used()
    {
        var imported = Calibration(2, 0.505, 0, 0, 0.485) with { MeasuredAt = Start };
        var unmitigated = new TomographyOptions { Detector = DetectorSource.None, CountsTime = Start.AddDays(30) };

        Assert.Equal(["calibrationErrorUnknown"], Codes(Run(imported, Werner(Truth), Good)));
        Assert.Empty(Run(imported, Werner(Truth), Good, unmitigated).Warnings);
    }

    [Fact]
    public void Crosstalk_is_no_warning_where_a_groups_POVM_holds_it()
    {
        var correlated = Before.Simulator! with { Correlations = [new() { Qubits = [0, 1], Readout = 0.03 }] };
        var calibration = Sweep(Before with { Simulator = correlated }, Settings("detector", 1, group: true));
        string[] CodesWith(DetectorSource source) =>
            Codes(Run(calibration, Werner(0.7), Good, new() { Detector = source }));

        Assert.Contains("readoutCrosstalk", CodesWith(DetectorSource.Readout));
        Assert.Empty(CodesWith(DetectorSource.Povm));
    }
}
