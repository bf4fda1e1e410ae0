using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A readout, seen from the true outcome.</summary>
internal sealed class Misreads
{
    /// <summary>No error is quite impossible, so that any two can be compared.</summary>
    private const double LeastRate = 1e-12;

    private readonly ReadoutInverse _inverse;
    private readonly double[][] _rates;

    public Misreads(ReadoutInverse inverse)
    {
        _inverse = inverse;
        _rates = Array.ConvertAll(inverse.Matrices, matrix => new[] { matrix.Error0, matrix.Error1 });
        var clusters = Array.ConvertAll(inverse.Clusters, cluster => (cluster, ChancesOf(cluster)));
        foreach (var (cluster, chances) in clusters)
        {
            foreach (var (member, bit) in cluster.Bits.Index())
                _rates[bit] = MemberRates(chances, member);
        }

        Chances = new ShotKernel(Width, Chance, clusters);
        InShot = Enumerable.Range(0, Width).Sum(MeanRate);
    }

    public int Width => _rates.Length;

    /// <summary>That a true outcome gives a reading.</summary>
    public ShotKernel Chances { get; }

    /// <summary>How many bits of a shot are misread on average, if zeros and ones are equally common.</summary>
    public double InShot { get; }

    /// <summary>The variance of <see cref="InShot"/>, from the calibration's errors.</summary>
    public double VarianceInShot =>
        _inverse.StdErrors.Sum(errors => errors.OfError0 * errors.OfError0 + errors.OfError1 * errors.OfError1) / 2;

    /// <summary>For a member of a cluster, this is the mean over the others' states.</summary>
    public double Rate(int bit, int value) => Math.Max(LeastRate, _rates[bit][value]);

    public double MeanRate(int bit) => (Rate(bit, 0) + Rate(bit, 1)) / 2;

    public double Chance(int bit, int actual, int read) => actual == read ? 1 - Rate(bit, actual) : Rate(bit, actual);

    /// <summary>
    /// What a reading must count for, if a shot that truly differs from the source in k bits is to count for
    /// <paramref name="kept"/> to the power of k on average. With 0, this is the inverse at the source.
    /// </summary>
    public ShotKernel Counting(double kept)
    {
        double OfBit(int bit, int source, int read) =>
            _inverse.Matrices[bit].Inverse(source, read) + kept * _inverse.Matrices[bit].Inverse(1 - source, read);

        (ClusterInverse, double[][]) OfCluster(ClusterInverse cluster)
        {
            int[] states = [.. Enumerable.Range(0, cluster.States)];
            double[] TrueValues(int source) =>
                Array.ConvertAll(states, state => Math.Pow(kept, int.PopCount(source ^ state)));
            return (cluster, Array.ConvertAll(states, source => cluster.Unbiased(TrueValues(source))));
        }

        return new ShotKernel(Width, OfBit, Array.ConvertAll(_inverse.Clusters, OfCluster));
    }

    /// <summary>By true state and reading. Without the preparation errors, noise can leave some below 0.</summary>
    private static double[][] ChancesOf(ClusterInverse cluster) =>
        Matrix<double>.Build.DenseOfRowArrays(cluster.Entries).Inverse().PointwiseMaximum(LeastRate).ToColumnArrays();

    private static double[] MemberRates(double[][] chances, int member)
    {
        var rates = new double[2];
        foreach (var (state, ofReads) in chances.Index())
        {
            var misread = ofReads.Where((_, read) => IndexDigits.IsSet(state ^ read, member)).Sum();
            rates[IndexDigits.Bit(state, member)] += 2 * misread / ofReads.Sum() / chances.Length;
        }

        return rates;
    }
}
