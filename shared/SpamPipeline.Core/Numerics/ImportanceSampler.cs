using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>Gives the log of an unnormalized density at a point, and writes the values to be recorded there.</summary>
internal delegate double LogDensity(ReadOnlySpan<double> point, Span<double> values);

/// <summary>Importance sampling from a Student's t proposal that first adapts to the density, edges included.</summary>
/// <param name="density">The density to sample.</param>
/// <param name="valueCount">How many values it records at each point.</param>
/// <param name="random">The source of the draws.</param>
internal sealed class ImportanceSampler(LogDensity density, int valueCount, Random random)
{
    private const int Batch = 1000;
    private const int MostAdaptations = 40;
    private const int MostBatches = 100;

    // The effective size of a batch that ends the adaptation: a good one at first, and later a passable one.
    private const double GoodBatch = 0.4 * Batch;
    private const double PassableBatch = 0.2 * Batch;
    private const int DemandingRounds = 3;

    /// <summary>With fewer points than this where the density is not zero, the proposal is too wide.</summary>
    private const int FewestPoints = 30;

    private const int PointsForCovariance = 100;

    /// <summary>A smaller effective size says too little about how many more batches are needed.</summary>
    private const int LeastTellingSize = 10;

    /// <summary>Weights are scaled so that their sum estimates the density's integral, up to a constant.</summary>
    public WeightedSamples Draw(double[] centre, Matrix<double> covariance, int effectiveSamples)
    {
        var (proposal, samples) = Adapt(new StudentProposal(centre, covariance));
        var batches = samples.Count > 0 ? 1 : 0;
        while (batches < MostBatches)
        {
            var size = samples.EffectiveSize();
            if (size >= effectiveSamples)
                break;
            var until = Math.Min(MostBatches, batches + FurtherBatches(batches, size, effectiveSamples));
            for (; batches < until; batches++)
                DrawBatch(proposal, samples, points: null);
        }

        samples.Scale(proposal.LogVolume - Math.Log(batches));
        return samples;
    }

    private static int FurtherBatches(int batches, double size, int wantedSize) =>
        size < LeastTellingSize ? 1 + batches : (int)Math.Ceiling(batches * (wantedSize / size - 1));

    /// <summary>The power that flattens the weights until enough points carry them to estimate a covariance.</summary>
    private static double FlatteningPower(WeightedSamples points)
    {
        var enough = Math.Min(PointsForCovariance, points.Count / 2.0);
        var power = 1.0;
        while (points.EffectiveSize(power) < enough)
            power /= 2;
        return power;
    }

    /// <summary>Fits the proposal to the density. The last trial batch comes with it, if that can be kept.</summary>
    private (StudentProposal Proposal, WeightedSamples Samples) Adapt(StudentProposal proposal)
    {
        var samples = new WeightedSamples();
        for (var round = 0; round < MostAdaptations; round++)
        {
            samples = new WeightedSamples();
            var points = new WeightedSamples();
            DrawBatch(proposal, samples, points);
            var enough = round < DemandingRounds ? GoodBatch : PassableBatch;
            if (samples.EffectiveSize() > enough)
                break;
            if (points.Count < FewestPoints)
            {
                proposal = proposal.HalfAsWide();
                continue;
            }

            var (mean, scatter) = points.Moments(FlatteningPower(points));
            proposal = proposal.MovedTo(mean, scatter);
            samples = new WeightedSamples();
        }

        return (proposal, samples);
    }

    /// <summary>Adds the recorded values to the samples, and where they were drawn to the points.</summary>
    private void DrawBatch(StudentProposal proposal, WeightedSamples samples, WeightedSamples? points)
    {
        Cancellation.Check();
        var dimension = proposal.Dimension;
        var point = new double[dimension];
        var normals = new double[Batch * dimension];
        Normal.Samples(random, normals, 0, 1);
        for (var draw = 0; draw < Batch; draw++)
        {
            var logProposal = proposal.Draw(normals.AsSpan(draw * dimension, dimension), random, point);
            var values = new double[valueCount];
            var logWeight = density(point, values) - logProposal;
            if (!double.IsFinite(logWeight))
                continue;
            samples.Add(values, logWeight);
            points?.Add([.. point], logWeight);
        }
    }
}
