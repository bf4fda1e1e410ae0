using MathNet.Numerics.Statistics;

namespace SpamPipeline.Service.Drift;

/// <summary>A series' latest reading against its earlier ones, on a log scale.</summary>
internal sealed class Move
{
    /// <summary>With fewer earlier readings than this, plain rules decide.</summary>
    public const int LeastHistory = 4;

    public const int FeatureCount = 14;

    // Each level is taken over its own stretch of the series, counted back from the end.
    private const int RecentReach = 12;
    private const int NearReach = 4;
    private const int OldLeavesOut = 7;
    private const int CreepReach = 5;
    private const int SustainedReach = 4;

    /// <summary>Only a series longer than this has an old level apart from its recent one.</summary>
    private const int LongHistory = 10;

    /// <summary>A creep had already climbed by this factor over the old level.</summary>
    private const double CreepFactor = 1.3;

    /// <summary>A jump by this factor is a step, even on top of a creep.</summary>
    private const double StepFactor = 2.5;

    /// <summary>A log rise above this clearly started from the recent level.</summary>
    private const double ClearRise = 0.4;

    private const double CandidateFactor = 1.5;
    private const double CandidateStdErrors = 3;

    /// <summary>The least increase that matters counts only if the reading grew by this factor.</summary>
    private const double SteepFactor = 4;

    private const double RuleFactorOnce = 2.7;
    private const double RuleFactorTwice = 2.2;
    private const double RuleStdErrors = 5;

    /// <summary>The median distance between two draws from a standard normal distribution.</summary>
    private const double MedianChangePerDeviation = 0.954;

    /// <summary>The device's wander weighs as much as this many of a series' own readings.</summary>
    private const int DeviceWeight = 6;

    private const double LeastScatter = 0.05;

    private readonly double[] _sizes;
    private readonly double _least;
    private readonly double _stdError;

    public Move(double[] sizes, double least, double stdError)
    {
        _sizes = sizes;
        _least = least;
        _stdError = stdError;

        // The recent level leaves out the last reading but one, so that a step's second reading meets the same level as
        // its first.
        var recentStart = Math.Max(0, sizes.Length - RecentReach);
        var recentEnd = Math.Max(1, sizes.Length - 2);
        Recent = Median(sizes.AsSpan(recentStart..recentEnd));
        Old = IsLong ? Median(sizes.AsSpan(..^OldLeavesOut)) : Recent;
        Near = sizes.Length > NearReach ? ArrayStatistics.GeometricMean(sizes[^NearReach..^2]) : Recent;
    }

    public double Latest => _sizes[^1];

    public double Recent { get; }

    public double Old { get; }

    /// <summary>
    /// The level just before the last two readings. It is below the others when a qubit had improved.
    /// </summary>
    public double Near { get; }

    public double Rise => Math.Log(Latest / Recent);

    public double Increase => Latest - Recent;

    public bool IsYoung => _sizes.Length <= LeastHistory;

    /// <summary>Whether it had already climbed well before the last two readings.</summary>
    public bool IsCreep
    {
        get
        {
            if (!IsLong)
                return false;
            var climbedTo = Median(_sizes.AsSpan(^CreepReach..^2));
            return climbedTo > CreepFactor * Old && Latest < StepFactor * climbedTo;
        }
    }

    /// <summary>The level that the move started from.</summary>
    public double LevelLeft
    {
        get
        {
            if (IsCreep)
                return Old;
            return Rise > ClearRise ? Recent : Math.Min(Near, Old);
        }
    }

    /// <summary>
    /// Whether it is large enough to matter and to stand out of the shot noise. Only then is the model asked.
    /// </summary>
    public bool IsCandidate
    {
        get
        {
            var lowest = Math.Min(Near, Math.Min(Recent, Old));
            var increaseThatMatters = Latest > SteepFactor * lowest ? _least : LargeIncrease;
            var leastIncrease = Math.Max(increaseThatMatters, CandidateStdErrors * _stdError);
            return Latest > CandidateFactor * lowest && Latest - lowest > leastIncrease;
        }
    }

    /// <summary>The plain rule: a large rise, or a smaller one seen twice.</summary>
    public bool BreaksRule
    {
        get
        {
            var matters = Increase > Math.Max(LargeIncrease, RuleStdErrors * _stdError);
            var roseOnce = Latest > RuleFactorOnce * Recent;
            var roseTwice = _sizes.Length > 2 && LowerOfLastTwo > RuleFactorTwice * Recent;
            return matters && (roseOnce || roseTwice);
        }
    }

    private bool IsLong => _sizes.Length > LongHistory;

    private int EarlierCount => _sizes.Length - 1;

    private double Previous => _sizes[^2];

    private double LowerOfLastTwo => Math.Min(Latest, Previous);

    private double LargeIncrease => 3 * _least;

    private double ShotNoise => _stdError / Latest;

    /// <summary>The sizes of the changes between readings. Their median is not moved by one step.</summary>
    public static IEnumerable<double> Changes(double[] sizes) =>
        sizes.Zip(sizes.Skip(1), (first, next) => Math.Abs(Math.Log(next / first)));

    /// <summary>The standard deviation of a log reading that would give changes of this median size.</summary>
    public static double Wander(IEnumerable<double> changes)
    {
        var median = changes.Median();
        return double.IsFinite(median) ? median / MedianChangePerDeviation : 0;
    }

    /// <summary>Takes the wander of all the device's qubits, which steadies that of a short history.</summary>
    public float[] Features(double deviceWander)
    {
        var scatter = Scatter(deviceWander);
        var previousRise = Math.Log(Previous / Recent);
        var repeatedRise = Math.Min(Rise, previousRise);
        var sustainedRise = Math.Log(Median(_sizes.AsSpan(^SustainedReach..)) / Old);
        var riseOverRecord = Math.Log(Latest / _sizes[..^2].Max());
        var importance = (Latest - Math.Min(Recent, Old)) / _least;
        var riseOverNear = Math.Log(Latest / Near);
        var repeatedRiseOverNear = Math.Log(LowerOfLastTwo / Near);
        var sharpestJump = Math.Max(Math.Log(Latest / Previous), Math.Log(LowerOfLastTwo / _sizes[^3]));
        double[] features =
        [
            Rise,
            Rise / scatter,
            previousRise,
            repeatedRise / scatter,
            sustainedRise,
            sustainedRise / scatter,
            riseOverRecord,
            importance,
            scatter,
            ShotNoise,
            EarlierCount,
            riseOverNear,
            repeatedRiseOverNear,
            sharpestJump,
        ];
        return Array.ConvertAll(features, feature => (float)feature);
    }

    /// <summary>Training takes half a million of these, and so few readings sort faster than they select.</summary>
    private static double Median(ReadOnlySpan<double> readings)
    {
        Span<double> sorted = stackalloc double[readings.Length];
        readings.CopyTo(sorted);
        sorted.Sort();
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>The standard deviation that a log reading would have without drift.</summary>
    private double Scatter(double deviceWander)
    {
        var ownWander = Wander(Changes(_sizes[..^1]));
        var weightedSquares = EarlierCount * ownWander * ownWander + DeviceWeight * deviceWander * deviceWander;
        var pooledVariance = weightedSquares / (EarlierCount + DeviceWeight);
        return Math.Sqrt(Math.Max(pooledVariance, ShotNoise * ShotNoise) + LeastScatter * LeastScatter);
    }
}
