using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>Shares a separate sweep's shots among rounds and settings, by their effect on δ_SP's variance.</summary>
internal sealed class ShotSharing(NoiseOutlook outlook, PreparationEstimator estimator)
{
    /// <summary>More circuits allow finer shares, which gain next to nothing.</summary>
    private const int MostCircuitsPerRound = 160;

    /// <summary>δ_SP has no use for the unequal states, but the combined errors and the crosstalk test do.</summary>
    private const int MostEqualPerUnequal = 3;

    /// <summary>The factors tried for how much worse than its best a qubit's ancilla may be.</summary>
    private static readonly double[] Leeways = [1, 1.25, 1.5, 2, 3];

    /// <summary>The best of the even plan's own pairs and of more compact ones, each group with its share.</summary>
    public IReadOnlyList<PlannedGroup> Plan(IReadOnlyList<PlannedGroup> even)
    {
        var paired = even.Where(group => group.IsPair).SelectMany(group => group.Serves).ToList();
        if (paired.Count == 0)
            return even;
        var alone = even.Where(group => !group.IsPair).ToList();
        var compact = Leeways
            .Select(leeway => CompactRounds.Pairs(paired, outlook.Errors, leeway))
            .OfType<IReadOnlyList<PlannedGroup>>()
            .Select(IReadOnlyList<PlannedGroup> (pairs) => [.. pairs, .. alone]);
        return compact.Prepend(even).Select(WithShares).MinBy(PriceOfPrecision)!;
    }

    /// <summary>The circuits, times the geometric mean of the variances, which follows their median.</summary>
    private double PriceOfPrecision(IReadOnlyList<PlannedGroup> groups)
    {
        var pairs = groups.Where(group => group.IsPair).ToList();
        var circuits = pairs.DistinctBy(pair => pair.Round).Sum(pair => pair.Share!.Circuits);
        var variances = pairs.SelectMany(pair =>
            pair.Serves.Select(qubit => outlook.Variance(qubit, Edge.Of(pair.Qubits), estimator).Under(pair.Share!))
        );
        return circuits * Math.Exp(variances.Average(Math.Log));
    }

    private IReadOnlyList<PlannedGroup> WithShares(IReadOnlyList<PlannedGroup> groups)
    {
        var rounds = groups.Where(group => group.IsPair).GroupBy(pair => pair.Round).OrderBy(round => round.Key);
        var shares = Best([.. rounds.Select(round => Start([.. round]))]);
        return [.. groups.Select(group => group with { Share = ShareOf(group, shares[group.Round].Share) })];
    }

    private static ShotShare ShareOf(PlannedGroup group, ShotShare ofRound)
    {
        var isOneWay = group.IsPair && ofRound.OnlyControl is not null;
        var servedBit = group.Serves[0] == group.Qubits[0] ? 0 : 1;
        return ofRound with { OnlyControl = isOneWay ? servedBit : null };
    }

    /// <summary>A second direction costs nothing in a round where another pair needs it.</summary>
    private Round Start(List<PlannedGroup> pairs)
    {
        var needsBoth = estimator == PreparationEstimator.Symmetric || pairs.Exists(pair => pair.Serves.Count == 2);
        var weights = pairs.SelectMany(pair => pair.Serves.Select(qubit => Weight(qubit, Edge.Of(pair.Qubits))));
        var share = ShotShare.Even with { OnlyControl = needsBoth ? null : 0 };
        return new Round(weights.Aggregate((sum, weight) => sum.Plus(weight)), share);
    }

    /// <summary>
    /// Every qubit weighs the same, however noisy. The interval needs all three contrasts under any estimator, and the
    /// extrapolated estimate is its middle.
    /// </summary>
    private SeparateVariance Weight(int qubit, Edge pair)
    {
        var ofInterval = outlook.Variance(qubit, pair, PreparationEstimator.Extrapolated);
        return outlook.Variance(qubit, pair, estimator).Plus(ofInterval).Normalized();
    }

    /// <summary>Adds one copy at a time where it helps most, and keeps the best shares that it passes.</summary>
    private static Round[] Best(Round[] rounds)
    {
        static int Circuits(Round[] all) => all.Sum(round => round.Share.Circuits);
        static double Price(Round[] all) => Circuits(all) * all.Sum(round => round.Variance);

        var passed = new List<Round[]>();
        while (Circuits(rounds) <= MostCircuitsPerRound * rounds.Length)
        {
            passed.Add(rounds);
            rounds = Steps(rounds).MinBy(Price)!;
        }

        return passed.MinBy(Price)!;
    }

    private static IEnumerable<Round[]> Steps(Round[] rounds) =>
        from index in Enumerable.Range(0, rounds.Length)
        from share in WithOneMoreCopy(rounds[index].Share)
        select (Round[])[.. rounds[..index], rounds[index] with { Share = share }, .. rounds[(index + 1)..]];

    private static ShotShare[] WithOneMoreCopy(ShotShare share) =>
        [
            share with
            {
                OneCnot = share.OneCnot + 1,
            },
            share with
            {
                TwoCnots = share.TwoCnots + 1,
            },
            share with
            {
                EqualStates = share.EqualStates + 1,
                UnequalStates = share.EqualStates / MostEqualPerUnequal + 1,
            },
        ];

    private sealed record Round(SeparateVariance Weights, ShotShare Share)
    {
        public double Variance => Weights.Under(Share);
    }
}
