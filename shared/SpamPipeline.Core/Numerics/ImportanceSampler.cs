using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>Gives the log of an unnormalized density at a point, and writes the values to be recorded there.</summary>
internal delegate double LogDensity(ReadOnlySpan<double> point, Span<double> values);

/// <summary>Importance sampling from a Student's t proposal that first adapts to the density, edges included.</summary>
internal static class ImportanceSampler
{
    private const int Freedom = 8;
    private const int Batch = 1000;
    private const int MostAdaptations = 40;
    private const int MostBatches = 100;

    /// <summary>Weights are scaled so that their sum estimates the density's integral, up to a constant.</summary>
    public static WeightedSamples Draw(
        double[] centre,
        Matrix<double> covariance,
        LogDensity density,
        int values,
        int effectiveSamples,
        Random random
    )
    {
        var (samples, factor) = (new WeightedSamples(), Factor(covariance));
        for (var round = 0; round < MostAdaptations; round++)
        {
            var points = new WeightedSamples();
            DrawBatch(centre, factor, density, values, random, samples = new WeightedSamples(), points);
            if (samples.EffectiveSize() > 0.4 * Batch || (round >= 3 && samples.EffectiveSize() > 0.2 * Batch))
                break;
            if (points.Count < 30)
            {
                factor = Factor(covariance /= 4);
                continue;
            }

            // Flatten the weights until enough points carry them to estimate a covariance.
            var power = 1.0;
            while (points.EffectiveSize(power) < Math.Min(100, points.Count / 2.0))
                power /= 2;
            var (mean, scatter) = points.Moments(power);
            (centre, covariance) = (mean, 0.9 * scatter + 0.1 * covariance);
            (factor, samples) = (Factor(covariance), new WeightedSamples());
        }

        var batches = samples.Count > 0 ? 1 : 0;
        while (batches < MostBatches && samples.EffectiveSize() is var size && size < effectiveSamples)
        {
            var needed = size < 10 ? 1 + batches : (int)Math.Ceiling(batches * (effectiveSamples / size - 1));
            for (var until = Math.Min(MostBatches, batches + needed); batches < until; batches++)
                DrawBatch(centre, factor, density, values, random, samples, null);
        }

        samples.Scale(factor.Select((row, i) => Math.Log(row[i])).Sum() - Math.Log(batches));
        return samples;
    }

    /// <summary>The Cholesky factor, also of a covariance that rounding has left singular or slightly negative.</summary>
    public static double[][] Factor(Matrix<double> covariance)
    {
        var scale = Matrix<double>.Build.DiagonalOfDiagonalVector(
            covariance.Diagonal().Map(variance => Math.Sqrt(Math.Max(variance, 1e-30)), Zeros.Include)
        );
        var correlation = scale.Inverse() * (covariance + covariance.Transpose()) / 2 * scale.Inverse();
        var least = correlation.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
        return (
            scale
            * (correlation + Matrix<double>.Build.DenseIdentity(covariance.RowCount) * (1e-10 - 2 * Math.Min(0, least)))
                .Cholesky()
                .Factor
        ).ToRowArrays();
    }

    private static void DrawBatch(
        double[] centre,
        double[][] factor,
        LogDensity density,
        int count,
        Random random,
        WeightedSamples samples,
        WeightedSamples? points
    )
    {
        var size = centre.Length;
        var (normals, point) = (new double[Batch * size], new double[size]);
        Normal.Samples(random, normals, 0, 1);
        for (var draw = 0; draw < Batch; draw++)
        {
            // A χ² variable with eight degrees of freedom is −2 log of a product of four uniform ones.
            var scale = Math.Sqrt(
                Freedom
                    / (
                        -2
                        * Math.Log(
                            1e-300
                                + random.NextDouble() * random.NextDouble() * random.NextDouble() * random.NextDouble()
                        )
                    )
            );
            var own = normals.AsSpan(draw * size, size);
            var distance = 0.0;
            for (var i = 0; i < size; i++)
            {
                var offset = 0.0;
                for (var j = 0; j <= i; j++)
                    offset += factor[i][j] * own[j];
                point[i] = centre[i] + scale * offset;
                distance += scale * scale * own[i] * own[i];
            }

            var values = new double[count];
            var logWeight = density(point, values) + (Freedom + size) / 2.0 * Math.Log(1 + distance / Freedom);
            if (!double.IsFinite(logWeight))
                continue;
            samples.Add(values, logWeight);
            points?.Add([.. point], logWeight);
        }
    }
}
