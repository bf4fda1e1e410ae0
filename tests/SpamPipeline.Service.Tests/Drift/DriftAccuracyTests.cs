using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Tests;

public class DriftAccuracyTests(ITestOutputHelper output)
{
    private static readonly (string Name, DriftTrial.Detector Detector)[] Detectors =
    [
        ("model", DriftTrial.Ours()),
        ("plain rule alone", DriftTrial.Ours((move, _) => move.BreaksRule)),
        ("baseline", DriftTrial.Baseline),
    ];

    [Theory]
    [NeedsData]
    [InlineData("montreal", 150)]
    [InlineData("brisbane", 30)]
    public void On_real_histories_alerts_are_rare_and_injected_steps_are_caught(string device, int runs)
    {
        var history = RealHistories.Of(device);
        var figures = Array.ConvertAll(Detectors, each =>
            (
                Rate: DriftTrial.AlertRate(each.Detector, history),
                Caught: DriftTrial.StepsCaught(each.Detector, history, runs)
            )
        );
        var summaries = Detectors.Zip(figures, (each, found) =>
            $"{each.Name} {found.Rate:P2} of readings, {found.Caught:P1} of steps"
        );
        output.WriteLine($"{device}: {string.Join("; ", summaries)}");
        Assert.True(figures[0] is { Rate: <= 0.025, Caught: >= 0.9 }, $"{figures[0]}");
    }

    [Theory]
    [NeedsData]
    [InlineData("montreal")]
    [InlineData("brisbane")]
    public void On_real_histories_at_most_a_fifth_of_the_alerts_are_critical(string device)
    {
        var alerts = DriftTrial.Opened(RealHistories.Of(device)).Select(each => each.Alert).ToList();
        var critical = alerts.Count(alert => alert.Severity == AlertSeverity.Critical);
        var warningBiases = alerts.Where(alert => alert.Severity == AlertSeverity.Warning).Select(alert => alert.Bias);
        output.WriteLine(
            $"{device}: {critical} of {alerts.Count} alerts are critical. "
                + $"A warning's median bias is {warningBiases.Median():G2}, and the largest {warningBiases.Max():G2}."
        );
        Assert.NotEmpty(alerts);
        Assert.InRange(critical, 0, alerts.Count / 5);
    }

    [Fact]
    [Slow("draws many seeds")]
    public void Wander_of_20_percent_raises_few_alerts_and_a_creep_of_10_percent_is_caught_within_15()
    {
        var random = Seeds.Stream(1, "wander");
        double[] levels = [.. Enumerable.Range(0, 300).Select(_ => 0.008 * Math.Pow(5, random.NextDouble()))];
        (double, double)[][] History(Func<int, int, double> factor) =>
            [
                .. Enumerable
                    .Range(0, 50)
                    .Select(time =>
                        levels
                            .Select(
                                (level, qubit) =>
                                {
                                    var error = level * factor(time, qubit) * LogNormal.Sample(random, 0, 0.2);
                                    return (
                                        Sampling.Binomial(random, 8192, 0.6 * error) / 8192.0,
                                        Sampling.Binomial(random, 8192, 1.4 * error) / 8192.0
                                    );
                                }
                            )
                            .ToArray()
                    ),
            ];

        // Every fifth qubit creeps, each from its own time.
        static int Onset(int qubit) => qubit % 5 == 0 ? 10 + qubit / 5 % 25 : int.MaxValue;
        var (quiet, creeping) = (
            History((_, _) => 1),
            History((time, qubit) => time < Onset(qubit) ? 1 : Math.Pow(1.1, Math.Min(20, time - Onset(qubit) + 1)))
        );
        var figures = Array.ConvertAll(Detectors, each =>
        {
            var alerts = each.Detector(creeping);
            var caught = Enumerable
                .Range(0, 60)
                .Average(i =>
                    alerts.Any(alert => alert.Qubits.Contains(5 * i) && alert.Time - Onset(5 * i) is >= 0 and < 15)
                        ? 1
                        : 0
                );
            return (Rate: DriftTrial.AlertRate(each.Detector, quiet), Caught: caught);
        });
        output.WriteLine(
            string.Join(
                "; ",
                Detectors.Zip(figures, (each, found) =>
                    $"{each.Name} {found.Rate:P2} of quiet readings, {found.Caught:P0} of creeps"
                )
            )
        );
        Assert.True(figures[0] is { Rate: < 0.005, Caught: 1 }, $"{figures[0]}");
    }
}
