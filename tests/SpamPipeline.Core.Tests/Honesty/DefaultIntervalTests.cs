using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>What a request with no options gets of δ_SP and of drift.</summary>
public class DefaultIntervalTests
{
    private const double Error0 = 0.01;
    private const double Error1 = 0.03;

    private static readonly DateTimeOffset Noon = new(2026, 1, 5, 12, 0, 0, TimeSpan.Zero);

    /// <summary>A chain GHZ state's X parity is turned by the first qubit's wrong start alone.</summary>
    [Theory]
    [InlineData(0.008, true, MitigationMethod.Readout)]
    [InlineData(0.008, false, MitigationMethod.Combined)]
    [InlineData(0.003, false, MitigationMethod.Combined)]
    [InlineData(0.0005, false, MitigationMethod.Combined)]
    public void A_parity_of_20_is_covered(double preparation, bool isKnown, MitigationMethod method)
    {
        const int Width = 20;
        var truth = 1 - 2 * preparation;
        var mitigator = new Mitigator(Device(Width, preparation, qubit => isKnown));
        var options = Asking(new string('Z', Width)) with { Drift = 0 };
        var random = new Random(1);
        string Shot()
        {
            var bits = Enumerable.Range(1, Width - 1).Select(_ => random.Next(2)).ToList();
            bits.Add((bits.Sum() + (random.NextDouble() < preparation ? 1 : 0)) % 2);
            return string.Concat(
                bits.Select(bit => random.NextDouble() < (bit == 0 ? Error0 : Error1) ? 1 - bit : bit)
            );
        }

        var replies = Enumerable
            .Range(0, 50)
            .Select(_ => Counts.From(Enumerable.Range(0, 2000).CountBy(_ => Shot())))
            .Select(counts => mitigator.Mitigate(counts, [.. Enumerable.Range(0, Width)], options))
            .ToList();

        Assert.All(replies, reply => Assert.Equal(method, reply.Method));
        Assert.InRange(
            Claim.Coverage(replies.Select(reply => Claim.Of("X", reply.Expectations[0], truth, reply))),
            0.9,
            1
        );
        var inflation = isKnown ? 1 : Math.Pow(1 - 2 * preparation, -Width);
        Assert.Equal(truth * inflation, replies.Average(reply => reply.Expectations[0].Value), 0.03);
    }

    [Fact]
    public void Each_qubit_gets_its_own_default()
    {
        const double Preparation = 0.01;
        var readsOne = Preparation * (1 - Error1) + (1 - Preparation) * Error0;
        double[] each = [1 - readsOne, readsOne];
        var counts = Lab.Exact([.. each.SelectMany(second => each.Select(first => first * second))]);
        var mitigator = new Mitigator(Device(2, Preparation, isKnown: qubit => qubit == 0));

        var reply = mitigator.Mitigate(counts, [0, 1], Asking("Z[0]", "Z[1]") with { Drift = 0 });

        Assert.Equal(MitigationMethod.Readout, reply.Method);
        Assert.Equal(1 - 2 * Preparation, reply.Expectations[0].Value, 9);
        Assert.Equal(1, reply.Expectations[1].Value, 9);
        Assert.InRange(1 - 2 * Preparation, reply.Expectations[1].Lower, reply.Expectations[1].Upper);
        Assert.Equal(ErrorSource.Preparation, reply.Expectations[1].Dominant);
        Assert.Contains("repeat sweep", reply.Expectations[1].Advice);
    }

    [Fact]
    public void Drift_grows_with_age_from_a_floor_and_an_unknown_age_is_old()
    {
        var device = Device(1, preparation: 0, _ => true);
        double DriftAfter(double? hours, Calibration? other = null) =>
            ZOfZeros(
                other ?? device,
                Asking("Z") with
                {
                    CountsTime = hours is null ? null : Noon.AddHours(hours.Value),
                }
            ).DriftError;

        double[] byAge = [DriftAfter(0), DriftAfter(1), DriftAfter(4), DriftAfter(100)];

        Assert.Equal(byAge.Distinct().Order(), byAge);
        Assert.InRange(byAge[0] / byAge[^1], 0.2, 0.5);
        Assert.Equal(byAge[1], DriftAfter(-1));
        Assert.Equal(byAge[^1], DriftAfter(null), 9);
        Assert.Equal(byAge[^1], DriftAfter(0, device with { MeasuredAt = null }), 9);
        Assert.Equal(byAge[^1], DriftAfter(0, device with { Qubits = [device.Qubits[0] with { Undated = true }] }), 9);
    }

    /// <summary>Scaling a qubit's errors by 1 + κ moves a parity by κ times their sum, over its contrast.</summary>
    [Fact]
    public void A_stated_drift_is_the_share_by_which_the_mean_error_moves()
    {
        const double Error = 0.02;
        var calibration = Lab.Calibration((Error, Error), (Error, Error));
        var agree = (1 - Error) * (1 - Error) + Error * Error;
        var bell = Lab.Exact([agree / 2, (1 - agree) / 2, (1 - agree) / 2, agree / 2]);
        Expectation With(double drift) =>
            new Mitigator(calibration).Mitigate(bell, [0, 1], Asking("ZZ") with { Drift = drift }).Expectations[0];

        var ofOneQubit = 0.1 * 2 * Error / (1 - 2 * Error);
        Assert.InRange(With(0.1).DriftError, Math.Sqrt(2) * ofOneQubit, 1.05 * Math.Sqrt(2) * ofOneQubit);
        Assert.Equal(0, With(0).DriftError);
        Assert.Equal(With(0).StdError, With(0.1).StdError);
        Assert.Contains("drift is -1", Assert.Throws<InvalidInputException>(() => With(-1)).Message);
    }

    [Fact]
    public void A_calm_history_narrows_the_drift_and_a_wild_one_widens_it()
    {
        double DriftWith(double swing, TimeSpan apart)
        {
            Calibration Earlier(int step)
            {
                var scale = step % 2 == 0 ? 1 : swing;
                return Lab.Calibration((scale * Error0, scale * Error1)) with { MeasuredAt = Noon - step * apart };
            }

            var learnt = Wandering.Learnt(Earlier(0), Enumerable.Range(1, 11).Select(Earlier));
            return ZOfZeros(learnt, Asking("Z")).DriftError;
        }

        var (day, minute) = (TimeSpan.FromDays(1), TimeSpan.FromMinutes(1));
        var usual = ZOfZeros(Lab.Calibration((Error0, Error1)), Asking("Z")).DriftError;
        Assert.InRange(DriftWith(1.02, day), 0.2 * usual, 0.5 * usual);
        Assert.InRange(DriftWith(3, day), 2 * usual, 3 * usual);
        Assert.Equal(usual, DriftWith(1, day), 9);
        Assert.Equal(usual, DriftWith(1.02, minute), 9);
    }

    [Fact]
    public void Options_that_could_have_no_effect_beside_a_reference_are_refused()
    {
        var counts = Lab.Of([990, 10]);
        var plain = new MitigationOptions { Twirled = true, Reference = counts };
        MitigationOptions[] refused =
        [
            plain with
            {
                Depth = 3,
            },
            plain with
            {
                Spam = PauliSpam.Input,
            },
            plain with
            {
                Correlations = false,
            },
        ];

        Assert.All(refused, options =>
            Assert.Throws<InvalidInputException>(() => Mitigator.Uncalibrated.Mitigate(counts, [0], options))
        );
    }

    private static MitigationOptions Asking(params string[] observables) =>
        new() { Observables = [.. observables.Select(Observable.Parse)], Distribution = false };

    private static Expectation ZOfZeros(Calibration calibration, MitigationOptions options) =>
        new Mitigator(calibration).Mitigate(Lab.Exact([1 - Error0, Error0]), [0], options).Expectations[0];

    private static Calibration Device(int width, double preparation, Func<int, bool> isKnown)
    {
        QubitCalibration Qubit(int qubit) =>
            new()
            {
                Qubit = qubit,
                Spam0 = new Estimate(preparation * (1 - Error1) + (1 - preparation) * Error0, 0),
                Spam1 = new Estimate(preparation * (1 - Error0) + (1 - preparation) * Error1, 0),
                Preparation = isKnown(qubit) ? new Estimate(preparation, 0) : null,
            };
        return new Calibration { MeasuredAt = Noon, Qubits = [.. Enumerable.Range(0, width).Select(Qubit)] };
    }
}
