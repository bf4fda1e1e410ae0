using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;
using static SpamPipeline.Core.Protocols.Bayes.BayesPrior;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>
/// Draws from the posterior. The measurable coordinates are sharply peaked, and come from an adapted proposal around each
/// peak. What is left is a ridge, along which z₀ is drawn directly between the ends that the prior allows.
/// </summary>
internal sealed class BayesSampler(BayesLikelihood likelihood, BayesPrior prior, Estimate? measuredZ0, Random random)
{
    /// <summary>The place in a sample of its deviance, after the seven parameters.</summary>
    public const int Deviance = 7;

    private const int EffectiveSamples = 3000;

    public WeightedSamples Draw()
    {
        var peaks = Peaks();
        var samples = new WeightedSamples();
        foreach (var (index, (point, covariance)) in peaks.Index())
        {
            // Each peak answers for the angles nearer to it than to another.
            var least = index == 0 ? prior.Box[Theta].Least : (peaks[index - 1].Point[^1] + point[^1]) / 2;
            var most = index == peaks.Count - 1 ? prior.Box[Theta].Most : (peaks[index + 1].Point[^1] + point[^1]) / 2;
            samples.AddRange(
                ImportanceSampler.Draw(
                    point,
                    covariance,
                    (at, values) => LogDensity(at, least, most, values),
                    Deviance + 1,
                    EffectiveSamples,
                    random
                )
            );
        }

        return samples;
    }

    /// <summary>The distinct peaks in θ that matter, each moved inside the prior.</summary>
    private List<(double[] Point, MathNet.Numerics.LinearAlgebra.Matrix<double> Covariance)> Peaks()
    {
        var (box, dimension) = (prior.Box, likelihood.Dimension);
        double[] widths =
        [
            .. new[] { Pi0, X0, Y0, -1, Epsilon, Theta }.Select(index =>
                index < 0 ? 1 : box[index].Most - box[index].Least
            ),
        ];
        var starts = dimension == 4 ? 1 : (int)Math.Ceiling(widths[5] * likelihood.LongestSequence / 1.5);
        var found = Enumerable
            .Range(0, starts)
            .Select(start =>
                likelihood.Peak(
                    new[] { 0.5, 0, 0, 0.4, box[Epsilon].Least, box[Theta].Least + (start + 0.5) * widths[5] / starts }[
                        ..dimension
                    ],
                    widths
                )
            )
            .Select(peak => (Point: Inside(peak.Point), peak.Covariance))
            .Select(peak => (peak.Point, peak.Covariance, Deviance: likelihood.Deviance(peak.Point)))
            .OrderBy(peak => peak.Deviance)
            .ToList();
        var distinct = found[..1];
        foreach (var peak in found.Where(peak => peak.Deviance < found[0].Deviance + 20))
        {
            if (distinct.All(known => Math.Abs(known.Point[^1] - peak.Point[^1]) * likelihood.LongestSequence > 2))
                distinct.Add(peak);
        }

        return [.. distinct.OrderBy(peak => peak.Point[^1]).Select(peak => (peak.Point, peak.Covariance))];
    }

    private double[] Inside(double[] point)
    {
        var length = Math.Sqrt(point[1] * point[1] + point[2] * point[2] + point[3] * point[3]);
        var piZ = Math.Clamp(
            1.0001 * length,
            Math.Max(1e-6, prior.Box[PiZ].Least),
            Math.Max(1e-6, prior.Box[PiZ].Most)
        );
        piZ = Math.Max(piZ, point[3] / prior.Box[Z0].Most);
        var p = prior.Inside([
            point[1] / piZ,
            point[2] / piZ,
            point[3] / piZ,
            point[0],
            piZ,
            point.ElementAtOrDefault(4),
            point.ElementAtOrDefault(5),
        ]);
        return new[] { p[Pi0], p[PiZ] * p[X0], p[PiZ] * p[Y0], p[PiZ] * p[Z0], p[Epsilon], p[Theta] }[..point.Length];
    }

    private double LogDensity(ReadOnlySpan<double> point, double leastAngle, double mostAngle, Span<double> values)
    {
        var (least, most) = prior.Ridge(point[0], point[1], point[2], point[3]);
        if (!(least < most))
            return double.NegativeInfinity;
        if (point.Length > 4)
        {
            (values[Epsilon], values[Theta]) = (point[4], point[5]);
            if (
                point[4] < prior.Box[Epsilon].Least
                || point[4] > prior.Box[Epsilon].Most
                || point[5] < leastAngle
                || point[5] > mostAngle
            )
            {
                return double.NegativeInfinity;
            }
        }

        var (z0, logMass) = AlongRidge(least, most);
        var piZ = point[3] / z0;
        (values[X0], values[Y0], values[Z0], values[Pi0], values[PiZ]) = (
            point[1] / piZ,
            point[2] / piZ,
            z0,
            point[0],
            piZ
        );
        var deviance = likelihood.Deviance(point);
        values[Deviance] =
            deviance + (measuredZ0 is null ? 0 : Math.Pow(z0 - measuredZ0.Value, 2) / measuredZ0.Variance);

        // A uniform prior in the paper's parameters has the density z₀ / (π_z·z₀)² in these.
        return logMass + Math.Log(z0 / (point[3] * point[3])) - deviance / 2;
    }

    /// <summary>Draws z₀, and gives the log of its likelihood over its chance of being drawn.</summary>
    private (double Z0, double LogMass) AlongRidge(double least, double most)
    {
        var uniform = least + (most - least) * random.NextDouble();
        if (measuredZ0 is not { Value: var mean, StdError: { } sigma })
            return (uniform, Math.Log(most - least));

        // Mirrored into the lower tail, where the normal distribution keeps its precision.
        var sign = least + most > 2 * mean ? -1 : 1;
        var (from, to) = (sign * (least - mean) / sigma, sign * (most - mean) / sigma);
        var (lower, upper) = (Normal.CDF(0, 1, Math.Min(from, to)), Normal.CDF(0, 1, Math.Max(from, to)));
        if (upper - lower < 1e-290)
            return (uniform, Math.Log(most - least) - Math.Pow((uniform - mean) / sigma, 2) / 2);
        var z0 = mean + sign * sigma * Normal.InvCDF(0, 1, lower + (upper - lower) * random.NextDouble());
        return (Math.Clamp(z0, least, most), Math.Log((upper - lower) * sigma * Math.Sqrt(2 * Math.PI)));
    }
}
