namespace SpamPipeline.Service.Drift;

/// <summary>Adds a calibration to a device's histories, and judges each reading that is new.</summary>
internal static class Findings
{
    /// <param name="history">Each series, under the text of its <see cref="PartKey"/>.</param>
    /// <param name="calibration">The new readings.</param>
    /// <param name="judge">Says whether a move is drift, given the device's wander.</param>
    public static List<Finding> Add(
        Dictionary<string, Series> history,
        Calibration calibration,
        Func<Move, double, bool>? judge = null
    )
    {
        var findings = new List<Finding>();
        foreach (var signals in Signals.Of(calibration).GroupBy(signal => signal.Parameter))
        {
            var fresh = AddReadings(history, signals);
            var wander = new Lazy<double>(() => DeviceWander(history, signals));
            foreach (var signal in fresh)
                findings.Add(Judge(signal, SeriesOf(history, signal), wander, judge ?? IsDrift));
        }

        return findings;
    }

    /// <returns>The readings that are new, and the latest of their series.</returns>
    private static List<Signal> AddReadings(Dictionary<string, Series> history, IEnumerable<Signal> signals)
    {
        var fresh = new List<Signal>();
        foreach (var signal in signals)
        {
            if (SeriesOf(history, signal).Add(signal.Time, signal.Value))
                fresh.Add(signal);
        }

        return fresh;
    }

    private static Series SeriesOf(Dictionary<string, Series> history, Signal signal)
    {
        var key = signal.Key.ToString();
        if (!history.ContainsKey(key))
            history.Add(key, new Series([], []));
        return history[key];
    }

    /// <summary>One parameter's wander over all the parts, without their latest readings.</summary>
    private static double DeviceWander(Dictionary<string, Series> history, IEnumerable<Signal> signals)
    {
        var earlierSizes = signals.Select(signal => SeriesOf(history, signal).Sizes(signal.Parameter)[..^1]);
        return Move.Wander(earlierSizes.SelectMany(Move.Changes));
    }

    private static Finding Judge(Signal signal, Series series, Lazy<double> wander, Func<Move, double, bool> judge)
    {
        var sizes = series.Sizes(signal.Parameter);
        if (sizes.Length < 2)
            return new Finding(signal, series, Move: null, Drifted: false);
        var move = new Move(sizes, signal.Parameter.Least, signal.StdError);
        return new Finding(signal, series, move, Drifted: move.IsCandidate && judge(move, wander.Value));
    }

    private static bool IsDrift(Move move, double deviceWander) =>
        move.IsYoung ? move.BreaksRule : DriftModel.IsDrift(move.Features(deviceWander));
}
