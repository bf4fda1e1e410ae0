using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Correlated;

/// <summary>
/// A cluster as one circuit reads it. A state has a bit for each measured member, the first being the lowest. The
/// other members are taken to be idle in 0, and their readings are summed over.
/// </summary>
internal sealed class MeasuredCluster
{
    private readonly int[] _measuredPlaces;
    private readonly int[] _unmeasuredPlaces;

    public MeasuredCluster(ReadoutCluster cluster, IReadOnlyList<int> measured)
    {
        Cluster = cluster;
        var places = Enumerable.Range(0, cluster.Qubits.Count).ToList();
        _measuredPlaces = [.. places.Where(place => measured.Contains(cluster.Qubits[place]))];
        _unmeasuredPlaces = [.. places.Except(_measuredPlaces)];
        Qubits = Array.ConvertAll(_measuredPlaces, place => cluster.Qubits[place]);
        UnmeasuredChanges = [.. Enumerable.Range(1, UnmeasuredStates - 1).Select(ChangeIf)];
    }

    public ReadoutCluster Cluster { get; }

    /// <summary>The measured members.</summary>
    public int[] Qubits { get; }

    public int States => 1 << Qubits.Length;

    /// <summary>
    /// For each other state of the unmeasured members, by column: the change of the matrix that, times a value's
    /// slopes, gives that value's shift.
    /// </summary>
    public double[][][] UnmeasuredChanges { get; }

    private int UnmeasuredStates => 1 << _unmeasuredPlaces.Length;

    /// <summary>
    /// A cluster as twirled counts see it: the mean of its matrix under each mask. Its columns then share their shots,
    /// and are still taken as independent. So each entry gets the mean of the variances and not that of the mean, which
    /// is never too small.
    /// </summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="measured">The physical qubit behind each bit.</param>
    /// <param name="twirls">The masks of those bits.</param>
    public static ReadoutCluster Averaged(ReadoutCluster cluster, List<int> measured, Twirls twirls)
    {
        var shares = MaskShares([.. cluster.Qubits.Select(qubit => measured.IndexOf(qubit))], twirls);
        int[] states = [.. Enumerable.Range(0, shares.Length)];
        double[][] OverMasks(Func<int, int, double> entry, Func<double, double> finish)
        {
            double Mean(int read, int asked) => states.Sum(mask => shares[mask] * entry(read ^ mask, asked ^ mask));
            return Array.ConvertAll(states, read => Array.ConvertAll(states, asked => finish(Mean(read, asked))));
        }

        return cluster with
        {
            Matrix = OverMasks((read, asked) => cluster.Matrix[read][asked], mean => mean),
            StdErrors = cluster.StdErrors is { } errors
                ? OverMasks((read, asked) => errors[read][asked] * errors[read][asked], Math.Sqrt)
                : null,
        };
    }

    /// <summary>The probability of each reading (the row) for each state (the column).</summary>
    public Matrix<double> ToMatrix(int ofUnmeasured = 0) =>
        Matrix<double>.Build.DenseOfColumnArrays(
            Enumerable.Range(0, States).Select(state => Column(state, ofUnmeasured))
        );

    /// <summary>The variance of a weighted sum of a column's entries, which are multinomial.</summary>
    public double Variance(int state, double[] weights)
    {
        // One more shot, spread over the readings, gives some variance to a reading that was never seen.
        var perShot = PerShot(Whole(state, ofUnmeasured: 0));
        var padded = Array.ConvertAll(Column(state, ofUnmeasured: 0), entry =>
            (entry + perShot / States) / (1 + perShot)
        );
        var mean = padded.Zip(weights, (share, weight) => share * weight).Sum();
        return perShot * padded.Zip(weights, (share, weight) => share * (weight - mean) * (weight - mean)).Sum();
    }

    /// <summary>The share of the shots with each pattern of flips. A member without a bit is never flipped.</summary>
    private static double[] MaskShares(int[] bits, Twirls twirls)
    {
        int Pattern(Func<int, int, int> flip) =>
            bits.Select((bit, place) => bit < 0 ? 0 : flip(bit, place) << place).Sum();
        var shots = new double[1 << bits.Length];
        foreach (var twirl in twirls.ByMask)
            shots[Pattern((bit, _) => Bits.Get(twirl.Mask, bit))] += twirl.Shots;
        foreach (var mask in Enumerable.Range(0, twirls.HasMasks ? 0 : shots.Length))
            shots[Pattern((_, place) => IndexDigits.Bit(mask, place))]++;
        var total = shots.Sum();
        return Array.ConvertAll(shots, each => each / total);
    }

    private static int Spread(int value, int[] places)
    {
        var spread = 0;
        for (var digit = 0; digit < places.Length; digit++)
            spread |= IndexDigits.Bit(value, digit) << places[digit];
        return spread;
    }

    /// <summary>The probability of each reading of one state.</summary>
    public double[] Column(int state, int ofUnmeasured)
    {
        var prepared = Whole(state, ofUnmeasured);
        var column = new double[States];
        for (var read = 0; read < States; read++)
        {
            for (var unseen = 0; unseen < UnmeasuredStates; unseen++)
                column[read] += Cluster.Matrix[Whole(read, unseen)][prepared];
        }

        return column;
    }

    /// <summary>
    /// (M′ − M)·M′⁻¹·M gives the exact shift from M to M′. If M′ has no inverse, M′ − M gives the first order.
    /// </summary>
    private double[][] ChangeIf(int ofUnmeasured)
    {
        var assumed = ToMatrix();
        var other = ToMatrix(ofUnmeasured);
        var exact = (other - assumed) * other.Solve(assumed);
        return (exact.ForAll(double.IsFinite) ? exact : other - assumed).ToColumnArrays();
    }

    private int Whole(int ofMeasured, int ofUnmeasured) =>
        Spread(ofMeasured, _measuredPlaces) | Spread(ofUnmeasured, _unmeasuredPlaces);

    /// <summary>1 over the shots that would give a column its standard errors; 0 if those are unknown.</summary>
    private double PerShot(int prepared)
    {
        if (Cluster.StdErrors is not { } errors)
            return 0;
        var ofOneShot = Cluster.Matrix.Sum(row => row[prepared] * (1 - row[prepared]));
        if (ofOneShot == 0)
            return errors.Max(row => row[prepared]);
        return errors.Sum(row => row[prepared] * row[prepared]) / ofOneShot;
    }
}
