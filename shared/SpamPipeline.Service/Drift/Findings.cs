using MathNet.Numerics.Statistics;

namespace SpamPipeline.Service.Drift;

/// <summary>A new reading, with its move against the earlier ones if there are any.</summary>
/// <param name="Signal">The reading.</param>
/// <param name="Series">Its series, which ends with it.</param>
/// <param name="Move">Null for a first reading.</param>
/// <param name="Drifted">Whether the model, or for a short history the rule, calls it drift.</param>
internal sealed record Finding(Signal Signal, Series Series, Move? Move, bool Drifted)
{
    /// <summary>The level that it left, in the parameter's own terms.</summary>
    public double Before =>
        Signal.Parameter.Signed ? Series.Usual()
        : Move is null ? Signal.Value
        : Move.IsCreep ? Move.Old
        : Move.Rise > 0.4 ? Move.Recent
        : Math.Min(Move.Near, Move.Old);
}

/// <summary>Adds a calibration to a device's histories, and judges each reading that is new.</summary>
internal static class Findings
{
    private const int LeastQubitsForShift = 4;

    public static List<Finding> Add(
        Dictionary<string, Series> history,
        Calibration calibration,
        Func<Move, double, bool>? judge = null
    )
    {
        judge ??= (move, wander) => move.IsYoung ? move.BreaksRule : DriftModel.IsDrift(move.Features(wander));
        var findings = new List<Finding>();
        foreach (var signals in Signals.Of(calibration).GroupBy(signal => signal.Parameter))
        {
            var fresh = new List<(Signal Signal, Series Series, double[] Sizes)>();
            foreach (var signal in signals)
            {
                var series = history.TryGetValue(signal.Key, out var known)
                    ? known
                    : history[signal.Key] = new Series([], []);
                if (series.Add(signal.Time, signal.Value))
                    fresh.Add((signal, series, series.Sizes(signals.Key)));
            }

            var wander = new Lazy<double>(() =>
                Move.Wander(signals.SelectMany(signal => Move.Changes(history[signal.Key].Sizes(signals.Key)[..^1])))
            );
            foreach (var (signal, series, sizes) in fresh)
            {
                var move = sizes.Length < 2 ? null : new Move(sizes, signals.Key.Least, signal.StdError);
                findings.Add(
                    new Finding(signal, series, move, move is { IsCandidate: true } && judge(move, wander.Value))
                );
            }
        }

        return findings;
    }

    /// <summary>
    /// The readings of one parameter that moved as one, if a quarter of them drifted, or if most rose by more than their own scatter
    /// explains. A reading that rose far more than the rest is left to have its own alert.
    /// </summary>
    public static List<Finding> DeviceWide(IEnumerable<Finding> ofParameter, int qubitCount)
    {
        var moved = ofParameter.Where(finding => finding.Move is not null).ToList();
        if (moved.Count < Math.Max(LeastQubitsForShift, qubitCount / 4))
            return [];
        var rises = moved.ConvertAll(finding => finding.Move!.Rise);
        var (shift, drifted) = (rises.Median(), moved.FindAll(finding => finding.Drifted));
        var medianError = 1.25 * 1.48 * rises.Select(rise => Math.Abs(rise - shift)).Median() / Math.Sqrt(moved.Count);
        var together =
            shift > Math.Max(Math.Log(1.6), 5 * medianError)
            && moved.Select(finding => finding.Move!.Latest - finding.Move.Recent).Median()
                > moved[0].Signal.Parameter.Least;
        var members =
            together ? moved.FindAll(finding => finding.Move!.Rise > shift / 2)
            : drifted.Count >= Math.Max(LeastQubitsForShift, moved.Count / 4.0) ? drifted
            : [];
        var typical = members.Select(finding => finding.Move!.Rise).Median();
        return members.FindAll(finding => finding.Move!.Rise < typical + Math.Log(3));
    }
}
