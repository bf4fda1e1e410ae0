using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;
using static System.FormattableString;

namespace SpamPipeline.Service.Drift;

/// <summary>Raises and resolves the alerts for clusters of correlated readout that appear or grow stronger.</summary>
/// <param name="book">The device's alerts.</param>
/// <param name="history">The clusters' strengths, which may hold this calibration's already.</param>
/// <param name="calibration">The one that is being checked.</param>
/// <param name="earlier">The one just before it.</param>
internal sealed class ClusterAlerts(
    AlertBook book,
    ClusterHistory history,
    Calibration calibration,
    Calibration? earlier
)
{
    private const double LeastRise = 0.01;
    private const double LeastFactor = 1.5;
    private const double LeastStdErrors = 3;

    /// <summary>A total-variation distance shifts the mean of a ±1 observable by up to twice as much.</summary>
    private const double BiasPerStrength = 2;

    public void Check()
    {
        book.Follow(Updated);
        foreach (var cluster in ClusterHistory.Fresh(calibration))
        {
            if (LevelItLeft(cluster) is { } before)
                Raise(cluster, before);
        }
    }

    private static bool HasRisen(ReadoutCluster cluster, double from)
    {
        var strength = ClusterHistory.StrengthOf(cluster);

        // The earlier strength is taken to be as noisy as this one.
        var stdError = (cluster.Strength?.StdError ?? 0) * (from > 0 ? Math.Sqrt(2) : 1);
        return strength > LeastFactor * from && strength - from > Math.Max(LeastRise, LeastStdErrors * stdError);
    }

    private Watch? Updated(Watch watch)
    {
        var isOfCluster = watch.Key.Aspect == ClusterHistory.Parameter;
        if (!isOfCluster || ClusterHistory.Reading(calibration, watch.Key.Part, watch.After) is not { } reading)
            return watch;
        return watch.HasRecovered(reading) ? null : watch with { Readings = watch.Readings + 1 };
    }

    /// <returns>Null if it has not risen, or if nobody had looked for it before.</returns>
    private double? LevelItLeft(ReadoutCluster cluster)
    {
        var readings = history.Before(cluster);
        var carried = earlier?.Clusters?.FirstOrDefault(old => ClusterHistory.ShareAPair(old.Qubits, cluster.Qubits));
        if (carried is not null)
            readings.Add(ClusterHistory.StrengthOf(carried));
        if (readings is [.., > 0])
        {
            // The median lets a slow rise add up, and the last reading keeps an open alert from being raised again.
            var isWatched = book.Watches.Any(watch => IsOf(watch, cluster));
            var usual = readings.Where(reading => reading > 0).Median();
            var level = isWatched ? readings[^1] : usual;
            return HasRisen(cluster, level) ? level : null;
        }

        var strength = ClusterHistory.StrengthOf(cluster);
        var search = earlier?.ClusterSearches?.FirstOrDefault(each =>
            CarriedClusters.CouldShow(each, cluster.Qubits, strength)
        );
        if (search is null)
            return null;

        // One that lies at the edge of what a search detects comes and goes without having changed.
        var hiddenLevel = Math.Min(
            readings.FindLast(reading => reading > 0),
            CarriedClusters.DetectableStrength(search)
        );
        return HasRisen(cluster, hiddenLevel) ? 0 : null;
    }

    private static bool IsOf(Watch watch, ReadoutCluster cluster) =>
        watch.Key.Aspect == ClusterHistory.Parameter
        && ClusterHistory.ShareAPair(watch.Key.Part.Qubits, cluster.Qubits);

    private void Raise(ReadoutCluster cluster, double before)
    {
        var key = ClusterHistory.KeyOf(cluster);
        var after = ClusterHistory.StrengthOf(cluster);
        var members = calibration.Qubits.Where(qubit => cluster.Qubits.Contains(qubit.Qubit));
        var contrast = members.Aggregate(1.0, (product, qubit) => product * qubit.Spam.Contrast);
        var bias = BiasPerStrength * (after - before) / contrast;
        var change =
            before == 0
                ? Invariant($"has become correlated, with a strength of {after:G3}")
                : Invariant($"is more correlated: its strength moved from {before:G3} to {after:G3}");
        var message =
            $"The readout of qubits {string.Join(", ", key.Part.Qubits)} {change}. "
            + Invariant($"Against the earlier value, that can shift a parity of them by about {bias:G2}.");
        var severity = Grading.OfMove(AlertKind.Step, bias);
        var alert = book.Draft(AlertKind.Step, severity, [key.Part], ClusterHistory.Parameter, message);
        var covers = book.Watches.FirstOrDefault(watch => IsOf(watch, cluster))?.Covers ?? key;
        book.Raise(alert with { Before = before, After = after, Bias = bias }, [new Watch(key, covers, before, after)]);
    }
}
