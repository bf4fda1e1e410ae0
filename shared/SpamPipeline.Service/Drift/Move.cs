using MathNet.Numerics.Statistics;

namespace SpamPipeline.Service.Drift;

/// <summary>A series' latest reading against its earlier ones, on a log scale.</summary>
internal sealed class Move
{
    /// <summary>With fewer earlier readings than this, plain rules decide.</summary>
    public const int LeastHistory = 4;

    public const int FeatureCount = 14;

    private readonly double[] _sizes;
    private readonly double _least;
    private readonly double _stdError;

    public Move(double[] sizes, double least, double stdError)
    {
        (_sizes, _least, _stdError) = (sizes, least, stdError);

        // The recent level leaves out the last reading but one, so that a step's second reading meets the same level as its first.
        Recent = sizes[Math.Max(0, sizes.Length - 12)..Math.Max(1, sizes.Length - 2)].Median();
        Old = sizes.Length > 10 ? sizes[..^7].Median() : Recent;
        Near = sizes.Length > 4 ? sizes[^4..^2].GeometricMean() : Recent;
    }

    public double Latest => _sizes[^1];

    public double Recent { get; }

    public double Old { get; }

    /// <summary>The level just before the last two readings. It is below the others when a qubit had improved.</summary>
    public double Near { get; }

    public double Rise => Math.Log(Latest / Recent);

    public bool IsYoung => _sizes.Length <= LeastHistory;

    /// <summary>Whether it had already climbed well before the last two readings.</summary>
    public bool IsCreep =>
        _sizes.Length > 10 && _sizes[^5..^2].Median() > 1.3 * Old && Latest < 2.5 * _sizes[^5..^2].Median();

    /// <summary>Whether it is large enough to matter and to stand out of the shot noise; the least rise that matters must be fourfold. Only then is the model asked.</summary>
    public bool IsCandidate =>
        Math.Min(Near, Math.Min(Recent, Old)) is var level
        && Latest > 1.5 * level
        && Latest - level > Math.Max(Latest > 4 * level ? _least : 3 * _least, 3 * _stdError);

    /// <summary>The plain rule: a large rise, or a smaller one seen twice.</summary>
    public bool BreaksRule =>
        Latest - Recent > Math.Max(3 * _least, 5 * _stdError)
        && (Latest > 2.7 * Recent || (_sizes.Length > 2 && Math.Min(Latest, _sizes[^2]) > 2.2 * Recent));

    /// <summary>The sizes of the changes between readings. Their median is not moved by one step.</summary>
    public static IEnumerable<double> Changes(double[] sizes) =>
        sizes.Zip(sizes.Skip(1), (first, next) => Math.Abs(Math.Log(next / first)));

    /// <summary>The standard deviation of a log reading that would give changes of this median size.</summary>
    public static double Wander(IEnumerable<double> changes) =>
        changes.Median() is var median && double.IsFinite(median) ? median / 0.954 : 0;

    /// <summary>Takes the wander of all the device's qubits, which steadies that of a short history.</summary>
    public float[] Features(double deviceWander)
    {
        var earlier = _sizes.Length - 1;
        var (own, shotNoise) = (Wander(Changes(_sizes[..^1])), _stdError / Latest);
        var scale = Math.Sqrt(
            Math.Max((earlier * own * own + 6 * deviceWander * deviceWander) / (earlier + 6), shotNoise * shotNoise)
                + 0.05 * 0.05
        );
        var (previous, sustained) = (Math.Log(_sizes[^2] / Recent), Math.Log(_sizes[^4..].Median() / Old));
        double[] features =
        [
            Rise,
            Rise / scale,
            previous,
            Math.Min(Rise, previous) / scale,
            sustained,
            sustained / scale,
            Math.Log(Latest / _sizes[..^2].Max()),
            (Latest - Math.Min(Recent, Old)) / _least,
            scale,
            shotNoise,
            earlier,
            Math.Log(Latest / Near),
            Math.Log(Math.Min(Latest, _sizes[^2]) / Near),
            Math.Max(Math.Log(Latest / _sizes[^2]), Math.Log(Math.Min(Latest, _sizes[^2]) / _sizes[^3])),
        ];
        return Array.ConvertAll(features, feature => (float)feature);
    }
}
