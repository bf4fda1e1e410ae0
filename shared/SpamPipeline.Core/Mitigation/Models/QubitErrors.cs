using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>A value's slopes by one qubit's parameters, in the order of its covariance.</summary>
internal record struct QubitSlopes(double BySpam0, double BySpam1, double ByPreparation)
{
    public static QubitSlopes operator +(QubitSlopes first, QubitSlopes second) =>
        new(first.BySpam0 + second.BySpam0, first.BySpam1 + second.BySpam1, first.ByPreparation + second.ByPreparation);
}

/// <summary>One qubit's errors as a noise model uses them, and how well they are known.</summary>
/// <param name="Spam">Its combined errors.</param>
internal sealed record QubitErrors(ReadoutMatrix Spam)
{
    /// <summary>Stands for the qubit of a bit that is to be left as it was read.</summary>
    public const int NoQubit = -1;

    /// <summary>A detector with less is stuck, and its errors say nothing of δ_SP.</summary>
    private const double LeastContrast = 0.05;

    public static QubitErrors None { get; } = new(new ReadoutMatrix(0, 0));

    /// <summary>Its value is the δ_SP that is taken out of the combined errors before they are inverted.</summary>
    public PreparationRange Preparation { get; init; }

    /// <summary>Whether that value is a measured one, and so has noise.</summary>
    public bool Separates { get; init; }

    /// <summary>Of (spam0, spam1, preparation); null if they are taken as exact.</summary>
    public double[][]? Covariance { get; init; }

    /// <summary>The qubit that shares its counts, and their covariance, with this one's parameters as rows.</summary>
    public (int Qubit, double[][] Covariance)? Ancilla { get; init; }

    /// <summary>Its entry in a calibration, which says how it drifts; null if it is taken not to.</summary>
    public QubitCalibration? Source { get; init; }

    /// <param name="known">The calibration.</param>
    /// <param name="qubit">The physical qubit.</param>
    /// <param name="separates">Whether to take its δ_SP out, if that is known.</param>
    public static QubitErrors Of(KnownErrors known, int qubit, bool separates)
    {
        var found = known.Usable(qubit);
        var ancilla = found.Separate?.Ancilla is { } number ? known.Find(number) : null;
        return new QubitErrors(separates ? found.Spam : found.Spam with { Leaked = 0 })
        {
            Preparation = RangeOf(found, separates),
            Separates = separates && found.Preparation is not null,
            Covariance = found.CovarianceOrDiagonal,
            Ancilla =
                ancilla is not null && found.MutualCovariance(ancilla) is { } mutual ? (ancilla.Qubit, mutual) : null,
            Source = found,
        };
    }

    /// <summary>All that two combined errors allow of δ_SP, for a result that takes it to be zero.</summary>
    public static PreparationRange Unmeasured(ReadoutMatrix spam) =>
        new(
            Value: 0,
            Least: 0,
            Math.Min(spam.Contrast > LeastContrast ? spam.LargestPreparationError : 1, PreparationRange.Ceiling)
        );

    /// <summary>The variance of a value with these slopes, by the delta method.</summary>
    public static double Variance(IReadOnlyDictionary<int, QubitSlopes> slopes, Func<int, QubitErrors> errorsOf)
    {
        double[] Noisy(int qubit)
        {
            var (bySpam0, bySpam1, byPreparation) = slopes[qubit];
            return [bySpam0, bySpam1, errorsOf(qubit).Separates ? byPreparation : 0];
        }

        var variance = 0.0;
        foreach (var qubit in slopes.Keys)
        {
            var own = Noisy(qubit);
            if (errorsOf(qubit).Covariance is { } covariance)
                variance += QubitCalibration.Bilinear(own, covariance, own);
            if (errorsOf(qubit).Ancilla is var (ancilla, mutual) && slopes.ContainsKey(ancilla))
                variance += QubitCalibration.Bilinear(own, mutual, Noisy(ancilla));
        }

        return Math.Max(0, variance);
    }

    /// <summary>The share of each combined error that is left if δ_SP is larger than was taken.</summary>
    public (double Of0, double Of1) ReadoutSharesAt(double preparation)
    {
        var left = Spam.Without(Math.Max(0, preparation - Preparation.Value));
        static double Share(double part, double whole) => whole > 0 ? part / whole : 1;
        return (Share(left.Error0, Spam.Error0), Share(left.Error1, Spam.Error1));
    }

    private static PreparationRange RangeOf(QubitCalibration qubit, bool separates)
    {
        if (qubit.Preparation is not { } preparation)
            return Unmeasured(qubit.Spam);
        var range = PreparationRange.Of(qubit);
        if (separates)
            return range;

        // The value's standard error holds none of δ_SP's noise, so the range must. Leaked starts act like it.
        var most = range.Most + qubit.Spam.Leaked + Uncertain.Z95 * (preparation.StdError ?? 0);
        return new PreparationRange(Value: 0, Least: 0, Math.Min(most, PreparationRange.Ceiling));
    }
}

/// <summary>
/// The two choices of every δ_SP, each within its range, that make a value least and greatest. A wide term is far from
/// linear in them, so the slopes only choose these corners, and the value is worked out again at each.
/// </summary>
internal sealed class PreparationCorners(IReadOnlyDictionary<int, QubitSlopes> slopes, Func<int, QubitErrors> errorsOf)
{
    public double Low(int qubit) => End(qubit, direction: -1);

    public double High(int qubit) => End(qubit, direction: +1);

    /// <param name="value">The value.</param>
    /// <param name="valueWith">The value, had each qubit another δ_SP.</param>
    public Leeway Around(double value, Func<Func<int, double>, double> valueWith)
    {
        bool StaysPut(Func<int, double> end) =>
            slopes.Keys.All(qubit => end(qubit) == errorsOf(qubit).Preparation.Value);
        double At(Func<int, double> end) => StaysPut(end) ? value : valueWith(end);
        return Leeway.Spanning(value, At(Low), At(High));
    }

    private double End(int qubit, int direction)
    {
        var range = errorsOf(qubit).Preparation;
        return (direction * slopes.GetValueOrDefault(qubit).ByPreparation) switch
        {
            > 0 => range.Most,
            < 0 => range.Least,
            _ => range.Value,
        };
    }
}
