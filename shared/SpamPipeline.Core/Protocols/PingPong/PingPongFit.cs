using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.PingPong;

/// <summary>Fits the curve by weighted least squares. Long trains alias θ, so the fit has several starts.</summary>
internal static class PingPongFit
{
    private const double WidestTheta = Math.PI / 4;

    /// <summary>The radians by which the longest train's angle moves between trial values of θ.</summary>
    private const double TrialStep = 0.3;

    /// <summary>The least share of its height that a starting curve keeps to the end.</summary>
    private const double LeastKept = 0.001;

    private const int Starts = 4;

    /// <summary>Another minimum is a rival if its χ² is within this of the best.</summary>
    private const double RivalChiSquared = 9;

    /// <summary>A curve that leaves less of its height to the first pulses fixes no angle.</summary>
    private const double MostEpsilon = 0.9;

    private static readonly LeastSquares Search = new(LeastGain: 1e-4, MostSteps: 50);

    public static PingPongEstimates Of(Train[] trains)
    {
        var minima = Trials(trains).Select(start => Refined(start, trains)).OrderBy(Misfit).ToList();
        var best = minima[0];
        var covariance = Information(best, trains).Inverse();
        double StdError(int index) => Math.Sqrt(covariance[index, index]);

        var rivals = minima.Where(curve => Misfit(curve) <= Misfit(best) + RivalChiSquared);
        var toFarthestRival = rivals.Max(rival => Math.Abs(rival.Theta - best.Theta));
        var thetaError = StdError(PingPongCurve.ThetaIndex) + toFarthestRival / Uncertain.Z95;
        return new PingPongEstimates
        {
            Theta = new Estimate(best.Theta, thetaError).Widened([0], -Math.PI, Math.PI),
            Epsilon = new Uncertain(best.Epsilon, [StdError(PingPongCurve.EpsilonIndex)]).Within(0, 1),
            FitProbability = FitProbability(best, trains),
        };

        double Misfit(PingPongCurve curve) => curve.ChiSquared(trains);
    }

    /// <summary>A curve with no angle error, whose swing is read from the shortest trains and the longest.</summary>
    private static PingPongCurve Rough(Train[] trains)
    {
        double Zeros(int pulses) => trains.Single(train => train.Pulses == pulses).Zeros;
        double Swing(int pulses) => (Zeros(pulses - 2) - Zeros(pulses)) / 2;

        var longest = trains.Max(train => train.Pulses);
        var height = Swing(2);
        var lastHeight = double.Hypot(Swing(longest), Swing(longest - 1));
        var kept = lastHeight < height ? Math.Max(LeastKept, lastHeight / height) : 1;
        var epsilon = 1 - Math.Pow(kept, 1.0 / longest);
        return new PingPongCurve(Theta: 0, epsilon, Offset: Zeros(0) - height, height, Phase: 0);
    }

    /// <summary>The deepest dips of χ² along θ.</summary>
    private static IEnumerable<PingPongCurve> Trials(Train[] trains)
    {
        var rough = Rough(trains);
        var step = TrialStep / trains.Max(train => train.Pulses);
        var eachWay = (int)(WidestTheta / step);
        var curves = Enumerable.Range(-eachWay, 2 * eachWay + 1).Select(k => rough with { Theta = k * step }).ToList();
        var misfits = curves.ConvertAll(curve => curve.ChiSquared(trains));

        bool IsDip(int k) => misfits[k] <= Math.Min(misfits[Math.Max(k - 1, 0)], misfits[Math.Min(k + 1, 2 * eachWay)]);
        var dips = Enumerable.Range(0, curves.Count).Where(IsDip);
        return dips.OrderBy(k => misfits[k]).Take(Starts).Select(k => curves[k]);
    }

    private static PingPongCurve Refined(PingPongCurve start, Train[] trains) =>
        Search.Minimize(
            start,
            curve => IsAllowed(curve) ? curve.ChiSquared(trains) : double.PositiveInfinity,
            curve => Information(curve, trains).Solve(Pull(curve, trains)),
            (curve, step, share) => curve.Moved(share * step)
        );

    private static bool IsAllowed(PingPongCurve curve) =>
        Math.Abs(curve.Theta) < Math.PI / 2 && Math.Abs(curve.Epsilon) < MostEpsilon;

    private static Vector<double> Pull(PingPongCurve curve, Train[] trains) =>
        trains
            .Select(train => curve.Slopes(train.Pulses) * ((train.Zeros - curve.At(train.Pulses)) / train.Variance))
            .Aggregate((sum, pull) => sum + pull);

    /// <summary>It starts from the identity, so a parameter that the data leave free has an error of 1.</summary>
    private static Matrix<double> Information(PingPongCurve curve, Train[] trains)
    {
        var scaled = trains.Select(train => curve.Slopes(train.Pulses) / Math.Sqrt(train.Variance));
        var slopes = Matrix<double>.Build.DenseOfRowVectors(scaled);
        return slopes.TransposeThisAndMultiply(slopes) + Matrix<double>.Build.DenseIdentity(PingPongCurve.Parameters);
    }

    /// <summary>Errors at the poles are few, so the larger of the seen and the fitted variance is used.</summary>
    private static double FitProbability(PingPongCurve curve, Train[] trains)
    {
        double Misfit(Train train)
        {
            var fitted = curve.At(train.Pulses);
            var variance = Math.Max(train.Variance, fitted * (1 - fitted) / train.Shots);
            return Math.Pow(train.Zeros - fitted, 2) / variance;
        }

        return Significance.OfChiSquared(trains.Sum(Misfit), trains.Length - PingPongCurve.Parameters);
    }
}
