using System.Numerics;
using System.Runtime.CompilerServices;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Correlated;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// The clusters' part of the inverse's entries: a diagonal for the target times one ratio for each cluster in which
/// the source differs. An outcome's key holds each cluster's state as one hexadecimal digit.
/// </summary>
/// <remarks>
/// The search takes the clusters after the single bits. With c the centre's state, a ratio R[t, s] is R[t, c]·R[c, s]
/// plus a remainder that is 0 unless both the target t and the source s leave the centre. Each t has its own bucket of
/// remainders. A place, like a bit's number, names a bucket: <see cref="States"/> for each cluster.
/// </remarks>
internal sealed class ClusterKernel
{
    /// <summary>The most that a cluster has.</summary>
    public const int States = 8;

    private const int DigitBits = 4;
    private const int DigitsPerWord = WordBits.PerWord / DigitBits;
    private const ulong DigitMask = (1 << DigitBits) - 1;

    private readonly IReadOnlyList<ClusterInverse> _clusters;
    private readonly double[] _ratios;
    private readonly double[] _diagonals;

    /// <param name="observed">The outcomes.</param>
    /// <param name="clusters">At least one.</param>
    public ClusterKernel(Outcomes observed, IReadOnlyList<ClusterInverse> clusters)
    {
        _clusters = clusters;
        FirstPlace = observed.Width;
        Words = (clusters.Count + DigitsPerWord - 1) / DigitsPerWord;
        Keys = new ulong[observed.Count * Words];
        _ratios = new double[clusters.Count * States * States];
        _diagonals = new double[clusters.Count * States];
        foreach (var (index, cluster) in clusters.Index())
        {
            FillDigits(observed, index);
            MostGrowth *= FillRatios(cluster, index);
        }
    }

    /// <summary>The first cluster's first place, which follows the bits.</summary>
    public int FirstPlace { get; }

    public int Places => _clusters.Count * States;

    public int Words { get; }

    public ulong[] Keys { get; }

    /// <summary>The most that the ratios can enlarge a term.</summary>
    public double MostGrowth { get; } = 1;

    /// <summary>The first place of the cluster after the one that holds this place.</summary>
    public int After(int place) => FirstPlace + States * (ClusterAt(place) + 1);

    public double Diagonal(int outcome)
    {
        var product = 1.0;
        var key = Keys.AsSpan(outcome * Words, Words);
        for (var cluster = 0; cluster < _diagonals.Length / States; cluster++)
        {
            var state = StateAt(key[cluster / DigitsPerWord], cluster);
            product *= _diagonals[States * cluster + state];
        }

        return product;
    }

    /// <summary>Multiplies a pair's term by its ratios from a place on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Term(double term, int source, int target, int firstPlace)
    {
        var first = ClusterAt(firstPlace);
        var mask = WordBits.From(DigitBits * first);
        for (var word = first / DigitsPerWord; word < Words; word++)
        {
            var ofSource = Keys[source * Words + word];
            var ofTarget = Keys[target * Words + word];
            for (var differing = (ofSource ^ ofTarget) & mask; differing != 0; )
            {
                var cluster = TakeLowest(ref differing, word);
                term *= _ratios[RatioAt(cluster, StateAt(ofTarget, cluster), StateAt(ofSource, cluster))];
            }

            mask = WordBits.All;
        }

        return term;
    }

    /// <summary>
    /// Takes an entry along the clusters where it leaves the centre, and returns what is left of its weight. Its copies
    /// that are large enough go after the first <paramref name="count"/>; there must be room for one at every place.
    /// </summary>
    public double Walk(PairEntry entry, in ClusterWalk walk, BucketCopy[] copies, ref int count)
    {
        var weight = entry.Weight;
        var first = ClusterAt(walk.FirstPlace);
        var mask = WordBits.From(DigitBits * first);
        for (var word = first / DigitsPerWord; word < Words; word++)
        {
            var key = Keys[entry.Index * Words + word];
            for (var away = (key ^ walk.Centre[word]) & mask; away != 0; )
            {
                var cluster = TakeLowest(ref away, word);
                var own = StateAt(key, cluster);
                var centre = StateAt(walk.Centre[word], cluster);
                if (Math.Abs(weight) >= walk.Least)
                {
                    var copy = new BucketCopy(FirstPlace + States * cluster + own, entry.Index, weight);
                    if (walk.AreSources)
                        count = CopySource(copy, centre, walk.Least, copies, count);
                    else
                        copies[count++] = copy;
                }

                weight *= _ratios[walk.AreSources ? RatioAt(cluster, centre, own) : RatioAt(cluster, own, centre)];
                if (Math.Abs(weight) < walk.Negligible)
                    return 0;
            }

            mask = WordBits.All;
        }

        return weight;
    }

    private static int RatioAt(int cluster, int target, int source) => States * (States * cluster + source) + target;

    /// <summary>A cluster's digit in the word that holds it. C# takes the shift modulo 64.</summary>
    private static int StateAt(ulong word, int cluster) => (int)((word >> (DigitBits * cluster)) & DigitMask);

    /// <summary>Clears the lowest digit that is not 0, and returns its cluster.</summary>
    private static int TakeLowest(ref ulong digits, int word)
    {
        var digit = BitOperations.TrailingZeroCount(digits) / DigitBits;
        digits &= ~(DigitMask << (DigitBits * digit));
        return DigitsPerWord * word + digit;
    }

    private int ClusterAt(int place) => Math.Max(0, place - FirstPlace) / States;

    /// <summary>A source goes to every target state's bucket, carrying the remainder's factor.</summary>
    private int CopySource(BucketCopy source, int centre, double least, BucketCopy[] copies, int count)
    {
        var (cluster, own) = Math.DivRem(source.Bit - FirstPlace, States);
        var fromOwn = _ratios.AsSpan(RatioAt(cluster, target: 0, own), States);
        var fromCentre = _ratios.AsSpan(RatioAt(cluster, target: 0, centre), States);
        var toCentre = fromOwn[centre];
        var firstBucket = source.Bit - own;
        for (var target = 0; target < States; target++)
        {
            var weight = source.Weight * (fromOwn[target] - fromCentre[target] * toCentre);
            copies[count] = new BucketCopy(firstBucket + target, source.Index, weight);
            count += Math.Abs(weight) >= least ? 1 : 0;
        }

        return count;
    }

    private void FillDigits(Outcomes observed, int cluster)
    {
        var (keys, words) = (Keys, Words);
        var (packed, packedWords) = (observed.Packed, observed.Words);
        var word = cluster / DigitsPerWord;
        foreach (var (member, bit) in _clusters[cluster].Bits.Index())
        {
            var from = WordBits.WordOf(bit);
            var place = DigitBits * cluster + member;
            for (int to = word; to < keys.Length; to += words, from += packedWords)
                keys[to] |= ((packed[from] >> bit) & 1) << place;
        }
    }

    /// <summary>Returns the largest ratio's size, which is at least the diagonal's 1.</summary>
    private double FillRatios(ClusterInverse inverse, int cluster)
    {
        var largest = 1.0;
        foreach (var (target, row) in inverse.Entries.Index())
        {
            _diagonals[States * cluster + target] = row[target];
            for (var source = 0; source < row.Length; source++)
            {
                var ratio = row[source] / row[target];
                _ratios[RatioAt(cluster, target, source)] = ratio;
                largest = Math.Max(largest, Math.Abs(ratio));
            }
        }

        return largest;
    }
}

/// <summary>What all the entries on one side of a problem share.</summary>
/// <param name="Centre">The clusters' key of the centre.</param>
/// <param name="FirstPlace">The problem's first bit or place.</param>
/// <param name="Least">The least weight that is copied.</param>
/// <param name="Negligible">The least weight that is followed.</param>
/// <param name="AreSources">False for targets.</param>
internal readonly record struct ClusterWalk(
    ulong[] Centre,
    int FirstPlace,
    double Least,
    double Negligible,
    bool AreSources
);
