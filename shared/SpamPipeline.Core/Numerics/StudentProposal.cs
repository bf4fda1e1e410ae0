using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>A multivariate Student's t distribution, whose heavy tails keep importance weights bounded.</summary>
internal sealed class StudentProposal(double[] centre, Matrix<double> covariance)
{
    private const int Freedom = 8;

    /// <summary>Keeps a logarithm finite.</summary>
    private const double Tiny = 1e-300;

    private const double NewShare = 0.9;
    private const double OldShare = 0.1;

    private readonly double[][] _factor = Cholesky.Factor(covariance);

    public int Dimension => centre.Length;

    /// <summary>The log of the volume that it covers, up to a constant.</summary>
    public double LogVolume => _factor.Select((row, i) => Math.Log(row[i])).Sum();

    public StudentProposal HalfAsWide() => new(centre, covariance / 4);

    /// <summary>Centred on a mean, with most of the scatter about it and a little of the present covariance.</summary>
    public StudentProposal MovedTo(double[] mean, Matrix<double> scatter) =>
        new(mean, NewShare * scatter + OldShare * covariance);

    /// <summary>Makes a point from standard normal draws, and gives the log of its density over the centre's.</summary>
    public double Draw(ReadOnlySpan<double> normals, Random random, Span<double> point)
    {
        var scale = Math.Sqrt(Freedom / ChiSquared(random));
        var squaredDistance = 0.0;
        for (var i = 0; i < centre.Length; i++)
        {
            var row = _factor[i];
            var offset = 0.0;
            for (var j = 0; j <= i; j++)
                offset += row[j] * normals[j];
            point[i] = centre[i] + scale * offset;
            squaredDistance += scale * scale * normals[i] * normals[i];
        }

        return -(Freedom + Dimension) / 2.0 * Math.Log(1 + squaredDistance / Freedom);
    }

    /// <summary>A χ² variable with eight degrees of freedom is −2 log of a product of four uniform ones.</summary>
    private static double ChiSquared(Random random)
    {
        var product = random.NextDouble() * random.NextDouble() * random.NextDouble() * random.NextDouble();
        return -2 * Math.Log(Tiny + product);
    }
}
