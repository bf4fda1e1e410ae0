using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>The likeliest rates of one qubit, with intervals that hold down to no events at all.</summary>
internal sealed class FittedRates
{
    /// <summary>
    /// The likelihood's own upper end is 1.9 events when none was seen, which misses one time in seven. With this many
    /// more it is close to the exact Poisson limit at every count.
    /// </summary>
    private const double SpareEvents = 1.5;

    private const double StartingRate = 0.01;
    private const double AccuracyInEvents = 0.01;

    private readonly Matrix<double> _information;
    private readonly Matrix<double> _covariance;
    private readonly double[] _smoothed;

    public FittedRates(double[] counts)
    {
        Likelihood = new PatternLikelihood(counts, ReadChain.Of(counts));
        Values = Likelihood.Maximize(Start(counts), Likelihood.Chain.Rates);
        Deviance = Likelihood.Deviance(Values);
        _smoothed = Likelihood.Smoothed(Values);
        _information = Likelihood.Information(_smoothed);
        _covariance = _information.Inverse();
    }

    public PatternLikelihood Likelihood { get; }

    public double[] Values { get; }

    public double Deviance { get; }

    /// <summary>Whether the patterns tell a leaked start from a wrong one.</summary>
    public bool SeesLeakedStarts => Likelihood.Chain.Flips;

    public double this[int rate] => Values[rate] > Rate.Least ? Values[rate] : 0;

    public double Covariance(int first, int second) => _covariance[first, second];

    public double Correlation(int first, int second) =>
        Covariance(first, second) / Math.Sqrt(Covariance(first, first) * Covariance(second, second));

    public double VarianceOfDifference(int first, int second) =>
        Covariance(first, first) + Covariance(second, second) - 2 * Covariance(first, second);

    /// <summary>A rate's covariance with the share of wrong first reads, in that share's standard errors.</summary>
    public double WithFirstRead(int rate, int asked)
    {
        var wrongStart = _smoothed[Rate.WrongStart0 + asked];
        var contrast = 1 - _smoothed[Rate.Misread0] - _smoothed[Rate.Misread1];
        var covariance =
            contrast * Covariance(rate, Rate.WrongStart0 + asked)
            + (1 - wrongStart) * Covariance(rate, Rate.Misread0 + asked)
            - wrongStart * Covariance(rate, Rate.Misread1 - asked);
        if (SeesLeakedStarts && asked == 0)
            covariance += Covariance(rate, Rate.LeakedStart);
        var error = ReadChain.FirstReadError(_smoothed, asked);
        return covariance / Math.Sqrt(error * (1 - error) / Likelihood.Shots(asked));
    }

    public Estimate Estimate(int rate)
    {
        var upper = End(rate, Rate.NearlyCertain) + SpareEvents * Likelihood.OneEvent(rate);
        var lower = End(rate, Rate.Least);
        return new Estimate(this[rate], Math.Sqrt(Covariance(rate, rate)))
        {
            Lower = lower > Rate.Least ? lower : 0,
            Upper = Math.Min(1, upper),
            AtBoundary = this[rate] == 0,
        };
    }

    /// <summary>
    /// Where the likelihood ratio reaches its 95% limit on the way to an edge. The other rates are held, and the limit
    /// is raised by as much as freeing them raises the variance.
    /// </summary>
    private double End(int rate, double edge)
    {
        var inflation = _covariance[rate, rate] * _information[rate, rate];
        var limit = Deviance + inflation * Uncertain.Z95 * Uncertain.Z95;
        double[] moved = [.. Values];
        double Excess(double value)
        {
            moved[rate] = value;
            return Likelihood.Deviance(moved) - limit;
        }

        var inside = Values[rate];
        var reach = Math.CopySign(Uncertain.Z95 * Math.Sqrt(_covariance[rate, rate]), edge - inside);
        while (inside != edge)
        {
            var outside = Math.Clamp(inside + reach, Rate.Least, Rate.NearlyCertain);
            if (Excess(outside) > 0)
                return Crossing(Excess, inside, outside, AccuracyInEvents * Likelihood.OneEvent(rate));
            inside = outside;
            reach *= 2;
        }

        return edge;
    }

    private static double Crossing(Func<double, double> excess, double inside, double outside, double accuracy)
    {
        while (Math.Abs(outside - inside) > accuracy)
        {
            var middle = (inside + outside) / 2;
            if (excess(middle) > 0)
                outside = middle;
            else
                inside = middle;
        }

        return outside;
    }

    /// <summary>Shares each wrong first read equally between a wrong start and a misread.</summary>
    private double[] Start(double[] counts)
    {
        var rates = new double[Rate.Count];
        foreach (var rate in Likelihood.Chain.Rates)
            rates[rate] = StartingRate;
        double Share(double events, int asked) =>
            (events + PatternLikelihood.ImaginaryEvents) / (Likelihood.Shots(asked) + 1);
        for (var asked = 0; asked <= 1; asked++)
        {
            var wrong = ReadChain.ShareOfWrongFirstReads(counts, asked) * Likelihood.Shots(asked);
            rates[Rate.WrongStart0 + asked] = rates[Rate.Misread0 + asked] = Share(wrong, asked) / 2;
        }

        if (SeesLeakedStarts)
            rates[Rate.LeakedStart] = Share(counts[ReadChain.AllOnes], asked: 0) / 2;
        return rates;
    }
}
