using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Tests.Honesty;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class SweepSizingTests(ITestOutputHelper output)
{
    private const double Preparation = 0.01;

    private static readonly JobLimits IbmLimits = new(Executions: 10_000_000, EqualShots: true);

    /// <summary>Three in a row need a round with both directions, and a round with one.</summary>
    private static readonly Device Line = Lab.Chain(3, new QubitNoise()) with
    {
        Simulator = new NoiseModel
        {
            Qubits =
            [
                new QubitNoise
                {
                    Preparation = Preparation,
                    Readout0 = 0.01,
                    Readout1 = 0.03,
                },
            ],
            Couplers = [new CouplerNoise { Depolarizing = 0.005 }],
        },
    };

    private static readonly Calibration Earlier = SimulatedSweep.Run(
        Line,
        new SweepSettings { Seed = 1, Shots = 1_000_000 }
    );

    private static readonly SizedSweep Shared = Size(new SweepSettings { Precision = 0.002 });

    private static readonly RecordedSweep Recorded = new(Line, Shared.Settings, Shared.Groups);

    [Fact]
    public void Shared_shots_give_the_precision_with_honest_error_bars_and_checks()
    {
        Assert.Equal([false, true], Shared.Groups.Select(group => group.Share!.OnlyControl is not null));
        Assert.Contains(Shared.Groups, group => group.Share!.EqualStates > group.Share.UnequalStates);
        var runs = Enumerable.Range(0, 300).Select(seed => Recorded.Run(seed, default)).ToList();
        var scatters = new List<double>();
        foreach (var truth in Lab.Truth(Line).Qubits)
        {
            var fits = runs.ConvertAll(run => run.Qubits[truth.Qubit]);
            var coverage = Lab.Coverage(fits.Select(fit => fit.Preparation!), Preparation);
            var alarms = fits.Count(fit => fit.ReadoutChecks!.FitProbability < 0.05) / 300.0;
            output.WriteLine($"Qubit {truth.Qubit}: coverage {coverage:F3}, checks below 5%: {alarms:F3}");
            Assert.InRange(coverage, 0.92, 0.98);
            Assert.InRange(Lab.Coverage(fits.Select(fit => fit.Spam1!), truth.Spam1!.Value), 0.92, 0.98);
            Assert.InRange(Lab.Coverage(fits.Select(fit => fit.ReadoutChecks!.NeighbourDiffers), 0), 0.92, 0.98);
            Assert.InRange(Lab.Coverage(fits.Select(fit => fit.ReadoutChecks!.Drift), 0), 0.92, 0.98);
            Assert.InRange(alarms, 0, 0.08);
            scatters.Add(fits.Select(fit => fit.Preparation!.Value).StandardDeviation());
        }

        Assert.Equal(0.002, scatters.Median(), 0.0002);
    }

    [Fact]
    public void A_drift_during_shared_shots_is_found_and_does_not_pass_for_preparation_error()
    {
        // Each qubit's misreads grow by 2% over the job, so its two halves differ by 1% of the contrast.
        static double[] Drifting(double[] exact, double progress) =>
            [.. exact.Select((share, outcome) => share + 0.02 * progress * (exact[outcome ^ 0b11] - share))];
        var qubits = Recorded.Run(1, default, Drifting, shots: 100_000_000).Qubits;
        Assert.All(qubits, qubit => Assert.Equal(0.0094, qubit.ReadoutChecks!.Drift.Value, 0.0005));
        Assert.All(qubits, qubit => Assert.Equal(Preparation, qubit.Preparation!.Value, 0.0008));
    }

    [Fact]
    public void Crosstalk_is_measured_at_its_size_and_does_not_pass_for_preparation_error()
    {
        // Both qubits are misread 1% more often in the unequal states, which get fewer shots.
        static double[] Crosstalk(double[] exact, double _) =>
            exact[0b01] + exact[0b10] < 0.5
                ? exact
                : [.. exact.Select((share, outcome) => share + 0.01 * (exact[outcome ^ 0b11] - share))];
        var qubits = Recorded.Run(1, default, Crosstalk, shots: 100_000_000).Qubits;
        Assert.All(qubits, qubit => Assert.Equal(0.0094, qubit.ReadoutChecks!.NeighbourDiffers.Value, 0.0002));
        Assert.All(qubits, qubit => Assert.Equal(Preparation, qubit.Preparation!.Value, 0.0001));
    }

    [Fact]
    public void A_saved_plan_keeps_its_shares_and_runs_what_it_was_priced_at_in_one_job()
    {
        var device = Lab.Chain(9, new QubitNoise { Readout0 = 0.01 }) with
        {
            BrokenCouplings =
            [
                [0, 1],
                [3, 4],
            ],
        };
        var plan = PortableSweep.Plan(device, new SweepSettings { Seconds = 40 }, earlier: null, default);
        var saved = PortablePlan.Read(Json.Write(plan));
        Assert.Equal(plan.Groups.Select(group => group.Share), saved.Groups.Select(group => group.Share));
        Assert.Equal((1, saved.Circuits.Count), (plan.Cost.Jobs, plan.Cost.Circuits));
        Assert.Equal(saved.Circuits.Sum(circuit => circuit.Shots), plan.Cost.Executions);
    }

    [Fact]
    public void Given_shots_are_even_and_are_stored_as_before()
    {
        var sized = Size(new SweepSettings { Shots = 100_000_000 });
        Assert.Equal(100_000_000, sized.Settings.Shots);
        Assert.All(sized.Groups, group => Assert.Null(group.Share));
        Assert.Equal("""{"protocols":["separate"]}"""u8, Json.Write(new SweepSettings().For(new Device())));
    }

    [Theory]
    [InlineData("readout", 10)]
    [InlineData("separate", 4.2)]
    [InlineData("separate", 100)]
    [InlineData("repeat", 10)]
    [InlineData("bayes", 33.3)]
    public void Seconds_are_nearly_all_spent_and_never_passed(string protocol, double seconds)
    {
        var sized = Size(new SweepSettings { Protocols = [protocol], Seconds = seconds });
        var cost = SweepCost.Of(Line, sized.Settings, sized.Groups, IbmLimits, Tariff.Usual(Line));
        Assert.InRange(cost.Seconds, seconds - 0.1, seconds);
    }

    [Theory]
    [InlineData(1e-6, null)]
    [InlineData(null, 1e9)]
    public void Shots_stop_where_gate_noise_dominates(double? precision, double? seconds)
    {
        var forecast = Size(new SweepSettings { Precision = precision, Seconds = seconds }).Forecast!;
        Assert.Equal("gateNoiseDominates", Assert.Single(forecast.Warnings!).Code);
        var decay = Earlier.Qubits[1].Separate!;
        var halfWidth = (decay.DecayUpper.Value - decay.DecayLower.Value) / 2;
        Assert.Equal(halfWidth / 20, forecast.Precision["separate"].Median, halfWidth / 200);
    }

    [Fact]
    public void The_symmetric_estimator_and_other_protocols_keep_both_directions()
    {
        var symmetric = Size(new SweepSettings { Precision = 0.002, Estimator = PreparationEstimator.Symmetric });
        var bounds = Size(new SweepSettings { Precision = 0.002, Protocols = ["bounds"] });
        Assert.All(symmetric.Groups.Concat(bounds.Groups), group => Assert.Null(group.Share?.OnlyControl));
    }

    [Theory]
    [InlineData("repeat")]
    [InlineData("repeat", "separate")]
    public void Repeated_reads_reach_a_precision_below_the_gate_noise(params string[] protocols)
    {
        var sized = Size(new SweepSettings { Precision = 0.00005, Protocols = protocols });
        var errors = SimulatedSweep.Run(Line, sized.Settings).Qubits.Select(qubit => qubit.Preparation!.StdError);
        Assert.Equal(0.00005, errors.Median(), 0.000005);
        Assert.Equal(0.00005, sized.Forecast!.Precision["repeat"].Median, 1e-7);
        Assert.Null(sized.Forecast.Warnings);
    }

    private static SizedSweep Size(SweepSettings asked) =>
        new SweepSizing(Line, Earlier, IbmLimits, Tariff.Usual(Line)).Settle(asked, defaultSeed: 1);
}
