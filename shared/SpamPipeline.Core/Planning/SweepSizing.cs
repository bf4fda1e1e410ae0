using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Separate;

namespace SpamPipeline.Core.Planning;

/// <summary>A sweep as it will run. Its settings have shots, and neither a precision nor seconds.</summary>
internal sealed record SizedSweep(SweepSettings Settings, IReadOnlyList<PlannedGroup> Groups, SweepForecast? Forecast);

/// <summary>Turns a precision or a number of seconds into shots.</summary>
internal sealed class SweepSizing(Device device, Calibration? latest, JobLimits limits, Tariff tariff)
{
    /// <summary>At this share of the gate's noise, shot noise adds only a tenth to δ_SP's interval.</summary>
    private const double LeastShareOfGateNoise = 0.05;

    private readonly NoiseOutlook _outlook = new(device, latest);

    /// <summary>Checks and plans a sweep. The settings come back with their seed and their shots.</summary>
    public SizedSweep Settle(SweepSettings asked, long defaultSeed)
    {
        asked = asked.For(device);
        asked.Check(device);
        var groups = SweepPlanner.Plan(device, asked, latest);
        var isOursToSize = asked.Precision is not null || asked.Seconds is not null;
        if (isOursToSize && OnlySeparates(asked))
            groups = new ShotSharing(_outlook, asked.ChosenEstimator).Plan(groups);

        var noise = new ShotNoise(_outlook, asked, groups);
        var useful = UsefulShots(asked, noise);
        var shots = asked switch
        {
            { Precision: { } precision } => ShotsToReach(precision, groups, noise, useful),
            { Seconds: { } seconds } => ShotsWithin(seconds, asked, groups, useful),
            _ => asked.Shots,
        };
        var forecast = noise.Forecast(shots, asked.Precision);
        if (isOursToSize && shots == useful && forecast is not null)
            forecast = forecast with { Warnings = [StoppedByGateNoise(noise.GateNoise)] };
        var settled = asked with { Seed = asked.Seed ?? defaultSeed, Shots = shots, Precision = null, Seconds = null };
        return new SizedSweep(settled, groups, forecast);
    }

    /// <summary>The other protocols build on both directions of every pair, and on even shots.</summary>
    private static bool OnlySeparates(SweepSettings settings) =>
        ProtocolCatalog.Select(settings.Protocols) is [ReadoutProtocol, SeparateProtocol];

    /// <summary>The shots beyond which gate noise dominates; null if more always help.</summary>
    private static double? UsefulShots(SweepSettings asked, ShotNoise noise)
    {
        var isAllForPreparation = asked.Precision is not null || OnlySeparates(asked);
        return isAllForPreparation && noise.GateNoise > 0
            ? ShotsForMedian(LeastShareOfGateNoise * noise.GateNoise, noise)
            : null;
    }

    /// <summary>In whole shots for each twirl.</summary>
    private static double ShotsForMedian(double stdError, ShotNoise noise)
    {
        var shots = Math.Pow(noise.OfPreparation.Values.Median() / stdError, 2);
        return Math.Max(SweepSettings.LeastShots, SweepSettings.Twirls * Math.Ceiling(shots / SweepSettings.Twirls));
    }

    private static Warning StoppedByGateNoise(double gateNoise) =>
        WarningCode.GateNoiseDominates.Saying(
            FormattableString.Invariant(
                $"The sweep stops at a median standard error of {LeastShareOfGateNoise * gateNoise:0.######}, "
            )
                + FormattableString.Invariant($"since the CNOT's noise leaves δ_SP uncertain by ±{gateNoise:0.#####} ")
                + "whatever the shots. Give shots to run more all the same."
        );

    private long ShotsToReach(double precision, IReadOnlyList<PlannedGroup> groups, ShotNoise noise, double? useful)
    {
        if (noise.OfPreparation.Count == 0)
            return SweepSettings.LeastShots;
        var used = groups.Where(group => group.Serves.Any(noise.OfPreparation.ContainsKey));
        foreach (var qubit in used.SelectMany(group => group.Qubits))
        {
            Require.That(
                _outlook.IsCalibrated(qubit),
                $"precision needs an earlier calibration of qubit {qubit}. "
                    + $"Run a readout sweep first, or give shots or seconds."
            );
        }

        var shots = Math.Min(ShotsForMedian(precision, noise), useful ?? double.PositiveInfinity);
        Require.That(
            shots <= SweepSettings.MostShots,
            $"A precision of {precision} would need {shots:G2} shots for each setting; ask for less."
        );
        return (long)shots;
    }

    /// <summary>Bisects for the most shots whose price is within the seconds, in whole shots for each twirl.</summary>
    private long ShotsWithin(double seconds, SweepSettings asked, IReadOnlyList<PlannedGroup> groups, double? useful)
    {
        const int Step = SweepSettings.Twirls;
        IReadOnlyList<PackedCircuit> Circuits(long steps) =>
            SweepCost.SampleCircuits(device, asked with { Shots = steps * Step }, groups);
        double Price(IReadOnlyList<PackedCircuit> circuits) => SweepCost.Of(circuits, limits, tariff).Seconds;
        bool Fits(IReadOnlyList<PackedCircuit> circuits) =>
            circuits.All(circuit => limits.Admits(circuit, tariff)) && Price(circuits) <= seconds;

        var stepsThatFit = SweepSettings.LeastShots / Step;
        var least = Price(Circuits(stepsThatFit));
        Require.That(
            least <= seconds,
            $"seconds is {seconds}, and the smallest such sweep takes {least} s. Give more, or ask for fewer protocols."
        );

        // Every sweep has at least one setting, and no shot is quicker than the tariff's time for it.
        var affordable = seconds * Tariff.MicrosecondsPerSecond / tariff.MicrosecondsPerShot;
        var most = Math.Min(Math.Min(affordable, SweepSettings.MostShots), useful ?? double.PositiveInfinity);
        var tooManySteps = (long)most / Step + 1;
        while (tooManySteps - stepsThatFit > 1)
        {
            Cancellation.Check();
            var steps = (stepsThatFit + tooManySteps) / 2;
            if (Fits(Circuits(steps)))
                stepsThatFit = steps;
            else
                tooManySteps = steps;
        }

        return stepsThatFit * Step;
    }
}
