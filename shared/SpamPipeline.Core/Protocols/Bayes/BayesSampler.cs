using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;
using static SpamPipeline.Core.Protocols.Bayes.BayesPrior;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>
/// Draws from the posterior. The measurable coordinates are sharply peaked, and come from an adapted proposal around
/// each peak. What is left is a ridge, along which z₀ is drawn directly between the ends that the prior allows.
/// </summary>
internal sealed class BayesSampler(BayesLikelihood likelihood, BayesPrior prior, Estimate? measuredZ0, Random random)
{
    /// <summary>The place in a sample of its deviance, after the seven parameters.</summary>
    public const int Deviance = 7;

    private const int ValueCount = Deviance + 1;
    private const int EffectiveSamples = 3000;

    /// <summary>A smaller probability is too near underflow for the normal distribution to be inverted.</summary>
    private const double LeastMass = 1e-290;

    public WeightedSamples Draw()
    {
        var peaks = new PeakSearch(likelihood, prior).Find();
        var samples = new WeightedSamples();
        foreach (var (index, peak) in peaks.Index())
        {
            var angles = AnglesNearest(peaks, index);
            var sampler = new ImportanceSampler(
                (point, values) => LogDensity(point, angles, values),
                ValueCount,
                random
            );
            samples.AddRange(sampler.Draw(peak.Point, peak.Covariance, EffectiveSamples));
        }

        return samples;
    }

    /// <summary>Each peak answers for the angles nearer to it than to another.</summary>
    private ParameterRange AnglesNearest(List<LikelihoodPeak> peaks, int index)
    {
        double HalfwayTo(int neighbour) => (peaks[neighbour].Angle + peaks[index].Angle) / 2;
        var least = index == 0 ? prior.Box[Theta].Least : HalfwayTo(index - 1);
        var most = index == peaks.Count - 1 ? prior.Box[Theta].Most : HalfwayTo(index + 1);
        return new ParameterRange(least, most);
    }

    private double LogDensity(ReadOnlySpan<double> coordinates, ParameterRange angles, Span<double> values)
    {
        var point = new MeasurablePoint(coordinates);
        var ridge = prior.Ridge(point);
        if (!ridge.HasRoom)
            return double.NegativeInfinity;
        if (point.HasPulseErrors && (prior.Box[Epsilon].Excludes(point.Epsilon) || angles.Excludes(point.Theta)))
            return double.NegativeInfinity;

        var (z0, logMass) = AlongRidge(ridge);
        var piZ = point.Z / z0;
        var deviance = likelihood.Deviance(coordinates);
        values[X0] = point.X / piZ;
        values[Y0] = point.Y / piZ;
        values[Z0] = z0;
        values[Pi0] = point.Pi0;
        values[PiZ] = piZ;
        values[Epsilon] = point.Epsilon;
        values[Theta] = point.Theta;
        values[Deviance] = deviance + DevianceOfZ0(z0);

        // A uniform prior in the paper's parameters has the density z₀ / (π_z·z₀)² in these.
        return logMass + Math.Log(z0 / (point.Z * point.Z)) - deviance / 2;
    }

    private double DevianceOfZ0(double z0) =>
        measuredZ0 is null ? 0 : Math.Pow(z0 - measuredZ0.Value, 2) / measuredZ0.Variance;

    /// <summary>Draws z₀, and gives the log of its likelihood over its chance of being drawn.</summary>
    private (double Z0, double LogMass) AlongRidge(ParameterRange ridge)
    {
        var uniform = ridge.Least + ridge.Width * random.NextDouble();
        if (measuredZ0?.StdError is not { } sigma)
            return (uniform, Math.Log(ridge.Width));

        // Mirrored into the lower tail, where the normal distribution keeps its precision.
        var mean = measuredZ0.Value;
        var sign = ridge.Least + ridge.Most > 2 * mean ? -1 : 1;
        var scores = ParameterRange.Between(sign * (ridge.Least - mean) / sigma, sign * (ridge.Most - mean) / sigma);
        var massBelow = Normal.CDF(0, 1, scores.Least);
        var mass = Normal.CDF(0, 1, scores.Most) - massBelow;
        if (mass < LeastMass)
            return (uniform, Math.Log(ridge.Width) - Math.Pow((uniform - mean) / sigma, 2) / 2);

        var score = Normal.InvCDF(0, 1, massBelow + mass * random.NextDouble());
        var z0 = Math.Clamp(mean + sign * sigma * score, ridge.Least, ridge.Most);
        return (z0, Math.Log(mass * sigma * Math.Sqrt(2 * Math.PI)));
    }
}
