using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Comparison;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

/// <summary>A real fit of the separate protocol, beside results of repeated reads that are written by hand.</summary>
public class BestPreparationTests
{
    private const double RepeatError = 0.0005;
    private const double RepeatReach = 1.96 * RepeatError;

    private static readonly DateTimeOffset Start = new(2026, 1, 5, 0, 0, 0, TimeSpan.Zero);
    private static readonly QubitNoise Noise = new()
    {
        Preparation = 0.01,
        Readout0 = 0.03,
        Readout1 = 0.05,
    };

    private static readonly GroupFit Separated = Lab.Experiment(Lab.Pair(Noise, Noise, Lab.Noise("depolarizing")))(1);
    private static readonly Estimate BySeparate = Separated.Qubits[0].Preparation!;

    [Fact]
    public void Intervals_that_agree_give_their_intersection_and_the_better_value()
    {
        var repeat = Repeat(BySeparate.Upper!.Value - RepeatError);
        var qubit = Together(repeat).Qubits[0];

        Assert.Equal(repeat.Preparation with { Upper = BySeparate.Upper }, qubit.Preparation);
        Assert.Equal(PreparationMethod.Repeat, qubit.PreparationSource!.Method);
        Assert.Equal(Agreement.Agree, qubit.CrossCheck!.Agreement);
        Assert.Equal((BySeparate, repeat.Preparation), (qubit.CrossCheck.Separate, qubit.CrossCheck.Repeat));
        Assert.Equal(repeat.Covariance, qubit.Covariance);
        Assert.True(Width(qubit.Readout0!) < Width(Separated.Qubits[0].Readout0!) / 2);
    }

    [Fact]
    public void Noisy_repeated_reads_leave_the_value_to_the_CNOTs()
    {
        var qubit = Together(Repeat(0.012, stdError: 0.005)).Qubits[0];
        Assert.Equal(BySeparate.Value, qubit.Preparation!.Value);
        Assert.Equal(Separated.Qubits[0].Covariance, qubit.Covariance);
        Assert.False(qubit.UsesRepeat);
    }

    [Fact]
    public void A_replaced_value_leaves_no_covariance_with_the_ancilla()
    {
        var before = Separated.Qubits.Select(qubit => qubit.AncillaCovariance!).ToArray();
        var after = Together(Repeat(0.01)).Qubits.Select(qubit => qubit.AncillaCovariance!).ToArray();

        Assert.NotEqual(0, before[0][2][0]);
        Assert.Equal([0, 0, 0], after[0][2]);
        Assert.Equal([0, 0, 0], after[1].Select(row => row[2]));
        Assert.Equal(before[1][2][0], after[1][2][0]);
    }

    [Theory]
    [InlineData(0.0009, "marginal", false)]
    [InlineData(0.01, "disagree", true)]
    public void Intervals_that_barely_meet_or_miss_give_all_of_both(double beyond, string agreement, bool warns)
    {
        var repeat = Repeat(BySeparate.Upper!.Value + beyond);
        var calibration = Known(Together(repeat));
        var qubit = calibration.Qubits[0];

        Assert.Equal(agreement, Json.Name(qubit.CrossCheck!.Agreement));
        Assert.Equal((BySeparate.Lower, repeat.Preparation.Upper), (qubit.Preparation!.Lower, qubit.Preparation.Upper));
        Assert.Equal(warns, Codes(calibration).Contains("methodsDisagree"));
        Assert.Equal(warns, ReplyCodes(calibration, MitigationMethod.Readout).Contains("methodsDisagree"));
        Assert.DoesNotContain("methodsDisagree", ReplyCodes(calibration, MitigationMethod.Combined));
    }

    [Fact]
    public void A_failed_fit_narrows_nothing()
    {
        var failed = Repeat(0.012) with { Fits = false, FitProbability = 1e-9 };
        var together = Together(failed).Qubits[0];
        Assert.Equal(BySeparate, together.Preparation);
        Assert.Null(together.CrossCheck);

        var alone = Known(Alone(failed));
        Assert.Contains("poorFit", ReplyCodes(alone, MitigationMethod.Readout));

        var afterSeparate = Known(Separated, Alone(failed)).Qubits[0];
        Assert.Equal(BySeparate with { MeasuredAt = Start }, afterSeparate.Preparation);
    }

    [Fact]
    public void The_newest_value_is_carried_with_its_own_range_and_the_last_comparison()
    {
        var readout = Separated.WithEachQubit((qubit, _) => qubit.WithoutPreparation());
        var qubit = Known(Together(Repeat(0.01)), Alone(Repeat(0.011)), readout).Qubits[0];
        Assert.Equal(Repeat(0.011).Preparation with { MeasuredAt = Start.AddDays(1) }, qubit.Preparation);
        Assert.InRange(PreparationRange.Of(qubit).Most, 0.011, 0.0111);
        Assert.Equal(Start, qubit.CrossCheck!.MeasuredAt);
        Assert.Null(qubit.Covariance);

        var separatedLast = Known(Alone(Repeat(0.011)), Separated).Qubits[0];
        Assert.Equal(BySeparate, separatedLast.Preparation);
        Assert.Null(separatedLast.PreparationSource);
    }

    [Fact]
    public void A_disagreement_stands_until_the_methods_are_compared_again()
    {
        var biased = Repeat(0.03);
        var nextDay = Known(Together(biased), Alone(biased));
        Assert.Contains("methodsDisagree", Codes(nextDay));
        Assert.True(nextDay.Qubits[0].Preparation!.Lower < Noise.Preparation);
        Assert.Equal(nextDay.Qubits[0].Preparation, CarryForward.Onto(nextDay, nextDay, 2).Qubits[0].Preparation);

        var separatedLast = Known(Together(biased), Separated);
        Assert.True(separatedLast.Qubits[0].Preparation!.Upper > biased.Preparation.Value);

        var cleared = Known(Together(biased), Together(Repeat(0.01)), Alone(Repeat(0.01)));
        Assert.DoesNotContain("methodsDisagree", Codes(cleared));
        Assert.Equal(2 * RepeatReach, Width(cleared.Qubits[0].Preparation!), 1e-9);
    }

    [Fact]
    public void A_file_keeps_the_comparison_and_an_impossible_one_is_refused()
    {
        var calibration = Known(Together(Repeat(0.03)));
        var read = Json.Read<Calibration>(Json.Write(calibration));
        Assert.Equal(calibration.Qubits[0].CrossCheck, read.Qubits[0].CrossCheck);
        Assert.Equal(calibration.Qubits[0].Readout0, CalibrationCheck.Complete(read).Qubits[0].Readout0);

        var impossible = read.Qubits[0] with { PreparationSource = new(PreparationMethod.Repeat, -1, 0) };
        var error = Assert.Throws<InvalidInputException>(() => new KnownErrors(read with { Qubits = [impossible] }));
        Assert.Contains("preparationSource", error.Message);
    }

    private static double Width(Estimate estimate) => estimate.Upper!.Value - estimate.Lower!.Value;

    private static IEnumerable<string> Codes(Calibration calibration) =>
        (calibration.Warnings ?? []).Select(warning => warning.Code);

    private static IEnumerable<string> ReplyCodes(Calibration calibration, MitigationMethod method) =>
        new Mitigator(calibration)
            .Mitigate(Lab.Of([500, 500]), [0], new MitigationOptions { Method = method })
            .Warnings.Select(warning => warning.Code);

    private static Estimate Rate(double value) => new(value, 0.001) { Lower = 0, Upper = 1 };

    private static RepeatEstimates Repeat(double value, double stdError = RepeatError) =>
        new()
        {
            Reads = 4,
            Preparation = new(value, stdError) { Lower = value - 1.96 * stdError, Upper = value + 1.96 * stdError },
            Least = value,
            Most = value,
            Readout0 = Rate(Noise.Readout0),
            Readout1 = Rate(Noise.Readout1),
            Excitation = Rate(0),
            Relaxation = Rate(0),
            FitProbability = 0.5,
            Fits = true,
            Covariance =
            [
                [2e-6, 0, 1e-7],
                [0, 3e-6, 0],
                [1e-7, 0, stdError * stdError],
            ],
        };

    /// <summary>Only qubit 0 is read repeatedly.</summary>
    private static GroupFit Together(RepeatEstimates repeat, GroupFit? fit = null) =>
        BestPreparation.Of(
            (fit ?? Separated).WithEachQubit((qubit, bit) => bit == 0 ? qubit with { Repeat = repeat } : qubit),
            deviceQubits: 2
        );

    private static GroupFit Alone(RepeatEstimates repeat) =>
        Together(repeat, Separated.WithEachQubit((qubit, _) => qubit.WithoutPreparation()));

    /// <summary>What is known after one sweep a day.</summary>
    private static Calibration Known(params GroupFit[] days)
    {
        Calibration? known = null;
        foreach (var (day, fit) in days.Index())
        {
            known = CarryForward.Onto(
                new Calibration { MeasuredAt = Start.AddDays(day), Qubits = fit.Qubits },
                known,
                2
            );
        }

        return known!;
    }
}
