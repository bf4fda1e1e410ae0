using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Tests;

/// <summary>
/// Runs a history of readings, by time and by qubit, through the detector or through the baseline rule.
/// </summary>
internal static class DriftTrial
{
    /// <summary>Gives the time and the qubits of each alert that opens.</summary>
    public delegate List<(int Time, IReadOnlyList<int> Qubits)> Detector((double Spam0, double Spam1)[][] history);

    public static Detector Ours(Func<Move, double, bool>? judge = null) =>
        history => [.. Opened(history, judge, seesDeaths: false).Select(each => (each.Time, each.Alert.Qubits))];

    /// <summary>Each alert that opens. With deaths, a qubit without contrast is marked as on import.</summary>
    public static IEnumerable<(int Time, Alert Alert)> Opened(
        (double Spam0, double Spam1)[][] history,
        Func<Move, double, bool>? judge = null,
        bool seesDeaths = true
    )
    {
        var series = new Dictionary<string, Series>();
        var working = new Dictionary<PartKey, bool>();
        var open = new List<OpenAlert>();
        foreach (var (time, readings) in history.Index())
        {
            var qubits = readings.Select(
                (reading, qubit) =>
                    new QubitCalibration
                    {
                        Qubit = qubit,
                        Spam0 = new(reading.Spam0),
                        Spam1 = new(reading.Spam1),
                    }
            );
            var calibration = new Calibration
            {
                Id = $"{time}",
                Device = "lab",
                MeasuredAt = DateTimeOffset.UnixEpoch.AddDays(time),
                Qubits = [.. seesDeaths ? qubits.Select(qubit => qubit.MarkedIfDead()) : qubits],
            };
            var book = new AlertBook(open, calibration, default);
            if (seesDeaths)
                working = book.CheckDeaths(working, excluded: new());
            book.CheckReadings(Findings.Add(series, calibration, judge));
            open = book.Open;
            foreach (var alert in book.Changes.Where(alert => alert.Status == AlertStatus.Open))
                yield return (time, alert);
        }
    }

    /// <summary>
    /// Opens an alert when the log of the mean error first rises over the median of the last ten readings by ln 2 and
    /// by three robust standard deviations, the qubit's pooled with the device's, and the error itself by 0.005.
    /// </summary>
    public static List<(int Time, IReadOnlyList<int> Qubits)> Baseline((double Spam0, double Spam1)[][] history)
    {
        var (alerts, high) = (new List<(int, IReadOnlyList<int>)>(), new bool[history[0].Length]);
        for (var time = 1; time < history.Length; time++)
        {
            var windows = history[0]
                .Select(
                    (_, qubit) =>
                        history[Math.Max(0, time - 10)..time]
                            .Select(readings => Math.Log(Mean(readings[qubit])))
                            .ToArray()
                )
                .ToArray();
            var spreads = Array.ConvertAll(windows, window =>
                1.4826 * window.Select(value => Math.Abs(value - window.Median())).Median()
            );
            foreach (var (qubit, window) in windows.Index())
            {
                var (level, error, spread) = (
                    window.Median(),
                    Mean(history[time][qubit]),
                    Math.Sqrt((spreads[qubit] * spreads[qubit] + Math.Pow(spreads.Median(), 2)) / 2)
                );
                var wasHigh = high[qubit];
                if (
                    (
                        high[qubit] =
                            Math.Log(error) - level > Math.Max(Math.Log(2), 3 * spread)
                            && error - Math.Exp(level) > 0.005
                    ) && !wasHigh
                )
                {
                    alerts.Add((time, [qubit]));
                }
            }
        }

        return alerts;
    }

    /// <summary>
    /// The share of readings, after each qubit's first, that open an alert. A device-wide alert counts for each of its
    /// qubits.
    /// </summary>
    public static double AlertRate(Detector detector, (double Spam0, double Spam1)[][] history) =>
        (double)detector(history).Sum(alert => alert.Qubits.Count) / ((history.Length - 1) * history[0].Length);

    /// <summary>
    /// The share of lasting steps from e to max(3e, e + 0.02) that are caught within two readings. Each run changes a
    /// few qubits with errors under 10%.
    /// </summary>
    public static double StepsCaught(Detector detector, (double Spam0, double Spam1)[][] history, int runs) =>
        Enumerable
            .Range(0, runs)
            .AsParallel()
            .SelectMany(run =>
            {
                var random = Seeds.Stream(run, "steps");
                var onsets = Enumerable
                    .Range(0, history[0].Length)
                    .Where(_ => random.Next(6) == 0)
                    .Select(qubit => (Qubit: qubit, Time: random.Next(Move.LeastHistory, history.Length - 1)))
                    .Where(step => Mean(history[step.Time][step.Qubit]) < 0.1)
                    .ToDictionary();
                var alerts = detector([
                    .. history.Select(
                        (readings, time) =>
                            readings
                                .Select(
                                    (reading, qubit) =>
                                        time >= onsets.GetValueOrDefault(qubit, int.MaxValue)
                                            ? Stepped(reading)
                                            : reading
                                )
                                .ToArray()
                    ),
                ]);
                return onsets.Select(step =>
                    alerts.Any(alert => alert.Time - step.Value is 0 or 1 && alert.Qubits.Contains(step.Key)) ? 1.0 : 0
                );
            })
            .Average();

    private static double Mean((double Spam0, double Spam1) reading) => (reading.Spam0 + reading.Spam1) / 2;

    private static (double, double) Stepped((double Spam0, double Spam1) reading)
    {
        var factor = Math.Min(0.45, Math.Max(3 * Mean(reading), Mean(reading) + 0.02)) / Mean(reading);
        return (reading.Spam0 * factor, reading.Spam1 * factor);
    }
}
