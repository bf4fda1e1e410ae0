using MathNet.Numerics.LinearAlgebra;
using static SpamPipeline.Core.Protocols.Bayes.BayesPrior;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>A peak of the likelihood, in the coordinates of a <see cref="MeasurablePoint"/>.</summary>
internal sealed record LikelihoodPeak(double[] Point, Matrix<double> Covariance, double Deviance)
{
    public double Angle => new MeasurablePoint(Point).Theta;
}

/// <summary>Finds the likelihood's peaks. The long sequences can give it several, at different θ.</summary>
internal sealed class PeakSearch(BayesLikelihood likelihood, BayesPrior prior)
{
    // In radians of the longest sequence's turn: how far apart searches start, and how near two peaks are the same.
    private const double StartSpacing = 1.5;
    private const double SamePeakWithin = 2;

    /// <summary>A peak whose deviance exceeds the best one's by this much carries no weight.</summary>
    private const double NegligibleDeviance = 20;

    private const double LeastPiZ = 1e-6;

    /// <summary>A π_z this many times its least value puts the Bloch vector just inside the sphere.</summary>
    private const double JustAbove = 1.0001;

    /// <summary>The distinct peaks that matter, in the order of θ, each moved inside the prior.</summary>
    public List<LikelihoodPeak> Find()
    {
        var climber = new GaussNewton(likelihood, Widths());
        var found = Starts().Select(start => Climb(climber, start)).OrderBy(peak => peak.Deviance).ToList();
        var best = found[0];
        List<LikelihoodPeak> distinct = [best];
        foreach (var peak in found)
        {
            var matters = peak.Deviance < best.Deviance + NegligibleDeviance;
            if (matters && distinct.All(known => AreDistinct(known, peak)))
                distinct.Add(peak);
        }

        return [.. distinct.OrderBy(peak => peak.Angle)];
    }

    private bool AreDistinct(LikelihoodPeak first, LikelihoodPeak second) =>
        Math.Abs(first.Angle - second.Angle) * likelihood.LongestSequence > SamePeakWithin;

    private double[] Widths() =>
        MeasurablePoint.Arrange(
            likelihood.Dimension,
            pi0: prior.Box[Pi0].Width,
            x: prior.Box[X0].Width,
            y: prior.Box[Y0].Width,
            z: 1,
            epsilon: prior.Box[Epsilon].Width,
            theta: prior.Box[Theta].Width
        );

    /// <summary>A typical qubit, at angles spread evenly over the prior.</summary>
    private IEnumerable<double[]> Starts()
    {
        var angles = prior.Box[Theta];
        var hasAngle = likelihood.Dimension > MeasurablePoint.DimensionWithoutPulseErrors;
        var starts = hasAngle ? (int)Math.Ceiling(angles.Width * likelihood.LongestSequence / StartSpacing) : 1;
        for (var start = 0; start < starts; start++)
        {
            yield return MeasurablePoint.Arrange(
                likelihood.Dimension,
                pi0: 0.5,
                x: 0,
                y: 0,
                z: 0.4,
                epsilon: prior.Box[Epsilon].Least,
                theta: angles.Least + (start + 0.5) * angles.Width / starts
            );
        }
    }

    private LikelihoodPeak Climb(GaussNewton climber, double[] start)
    {
        var (top, covariance) = climber.Climb(start);
        var point = Measurable(prior.Inside(Parameters(new MeasurablePoint(top))));
        return new LikelihoodPeak(point, covariance, likelihood.Deviance(point));
    }

    /// <summary>The paper's parameters, at the end of a point's ridge where the state is purest.</summary>
    private double[] Parameters(MeasurablePoint point)
    {
        var least = Math.Max(LeastPiZ, prior.Box[PiZ].Least);
        var most = Math.Max(LeastPiZ, prior.Box[PiZ].Most);
        var piZ = Math.Clamp(JustAbove * point.Length, least, most);
        piZ = Math.Max(piZ, point.Z / prior.Box[Z0].Most);
        return [point.X / piZ, point.Y / piZ, point.Z / piZ, point.Pi0, piZ, point.Epsilon, point.Theta];
    }

    private double[] Measurable(double[] parameters) =>
        MeasurablePoint.Arrange(
            likelihood.Dimension,
            pi0: parameters[Pi0],
            x: parameters[PiZ] * parameters[X0],
            y: parameters[PiZ] * parameters[Y0],
            z: parameters[PiZ] * parameters[Z0],
            epsilon: parameters[Epsilon],
            theta: parameters[Theta]
        );
}
