using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using static SpamPipeline.Core.Mitigation.Inverse.PairKernel;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// Sums the kernel over all pairs of outcomes without visiting them.
/// </summary>
/// <remarks>
/// Take a centre, the majority outcome. A bit's ratios are a if only the source leaves the centre there, b if only
/// the target does, and 1 = ab + (1 − ab) if both do. So a pair's term is the product of all the source's a and all
/// the target's b, which sums over pairs in linear time, plus for each bit where both leave the centre a remainder:
/// the same problem on the later bits, among just the outcomes that leave the centre there. Each ratio passed on the
/// way shrinks an outcome's weight, so it enters only a few of those smaller problems before it falls below the cut.
/// <see cref="ClusterKernel"/> carries this on over the clusters, which follow the bits.
/// </remarks>
internal sealed class PairSearch
{
    /// <summary>Splitting a problem costs about this many pairs for each outcome in it.</summary>
    public const int WorkPerEntry = 24;

    /// <summary>
    /// The linear part is cheap and adds up over very many outcomes, so it is followed down to this share of the cut.
    /// </summary>
    private const double NegligibleShare = 1e-4;

    private const int SourcesAtOnce = 32;

    // The inner loops copy fields to locals, which the compiler can then keep in registers.
    private readonly PairKernel _kernel;
    private readonly ClusterKernel? _clusters;
    private readonly ulong[] _clusterCentre;
    private readonly ulong[] _keys;
    private readonly double[] _ratios;
    private readonly int _words;
    private readonly double[] _sums;
    private readonly List<Remainders> _remaindersByDepth = [];
    private readonly Scratch<PairEntry> _entryScratch = new();
    private readonly Scratch<BucketCopy> _copyScratch = new();
    private BucketCopy[] _copies = [];
    private long _budget;

    private PairSearch(PairKernel kernel, long budget)
    {
        _kernel = kernel;
        _clusters = kernel.Clusters;
        _clusterCentre = new ulong[_clusters?.Words ?? 0];
        _keys = kernel.Observed.Packed;
        _ratios = kernel.Ratios;
        _words = kernel.Observed.Words;
        _sums = new double[kernel.Observed.Count];
        _budget = budget;
        Width = kernel.Observed.Width + (_clusters?.Places ?? 0);
    }

    /// <summary>The bits, and the clusters' places.</summary>
    private int Width { get; }

    private bool OverBudget => _budget < 0;

    /// <summary>Each target's sum, or null if that takes more work than the budget.</summary>
    public static double[]? Run(PairKernel kernel, long budget)
    {
        var lanes = SearchLanes.CountFor(kernel.Targets.Length);
        var first = new PairSearch(kernel, budget);
        var shares = SearchLanes.Share(first.SplitForLanes(lanes), lanes);

        PairSearch[] searches = [first, .. Enumerable.Range(1, lanes - 1).Select(_ => new PairSearch(kernel, budget))];
        if (lanes == 1)
            first.SolveAll(shares[0]);
        else
            Parallel.For(0, lanes, Cancellation.ParallelOptions, lane => searches[lane].SolveAll(shares[lane]));
        Array.ForEach(searches, search => search.ReleaseScratch());
        if (searches.Any(search => search.OverBudget))
            return null;

        foreach (var other in searches.Skip(1))
            TensorPrimitives.Add(first._sums, other._sums, first._sums);
        return first._sums;
    }

    private static double LargestWeight(ReadOnlySpan<PairEntry> entries)
    {
        var largest = 0.0;
        foreach (var entry in entries)
            largest = double.MaxNative(largest, Math.Abs(entry.Weight));
        return largest;
    }

    /// <summary>Moves the entries that reach a size to the front.</summary>
    private static Span<PairEntry> Keep(Span<PairEntry> entries, double least)
    {
        // Writing every entry, and counting only those to keep, avoids a branch that the processor cannot predict.
        var count = 0;
        foreach (var entry in entries)
        {
            entries[count] = entry;
            count += Math.Abs(entry.Weight) >= least ? 1 : 0;
        }

        return entries[..count];
    }

    private void ReleaseScratch()
    {
        _entryScratch.Release();
        _copyScratch.Release();
    }

    /// <summary>Replaces the array of copies by one that has room for so many more.</summary>
    private BucketCopy[] GrowCopies(int room)
    {
        var larger = _copyScratch.Take(Math.Max(2 * _copies.Length, _sums.Length + room));
        _copies.CopyTo(larger, 0);
        return _copies = larger;
    }

    /// <summary>All sources on all targets, but a lone outcome feels only itself and the heavy ones.</summary>
    private List<PairProblem> FirstProblems()
    {
        var shots = _kernel.Observed.Weights;
        int[] all = [.. Enumerable.Range(0, shots.Length)];
        PairProblem Among(int[] sources, int[] targets) => PairProblem.Whole(sources, targets, shots, _entryScratch);
        if (LoneOutcomes.Find(_kernel) is not { } areLone)
            return [Among(all, _kernel.Targets)];

        int[] NotLone(int[] places) => Array.FindAll(places, place => !areLone[place]);
        var heavy = Array.FindAll(all, place => Math.Abs(shots[place]) > LoneOutcomes.MostLightShots);
        var lone = Array.FindAll(_kernel.Targets, place => areLone[place]);
        foreach (var target in lone)
            _sums[target] = shots[target];
        return [Among(NotLone(all), NotLone(_kernel.Targets)), Among(heavy, lone)];
    }

    /// <summary>Splits the whole problem until its pieces can be shared evenly.</summary>
    private List<PairProblem> SplitForLanes(int lanes)
    {
        List<PairProblem> problems = FirstProblems();
        while (_budget > 0 && SearchLanes.Oversized(problems, lanes) is { } oversized)
        {
            problems.Remove(oversized);
            var remainders = new Remainders(Width, _clusters, _entryScratch);
            if (!Split(oversized, remainders))
                continue;
            for (var bit = oversized.FirstBit; bit < Width; bit++)
                problems.Add(remainders.At(bit));
        }

        return problems;
    }

    private void SolveAll(List<PairProblem> problems)
    {
        foreach (var problem in problems)
            Solve(problem, depth: 0);
    }

    private void Solve(PairProblem problem, int depth)
    {
        if (_remaindersByDepth.Count == depth)
            _remaindersByDepth.Add(new Remainders(Width, _clusters, _entryScratch));
        var remainders = _remaindersByDepth[depth];
        if (!Split(problem, remainders))
            return;
        for (var bit = problem.FirstBit; bit < Width && !OverBudget; bit++)
        {
            if (remainders.HasPairsAt(bit))
                Solve(remainders.At(bit), depth + 1);
        }
    }

    /// <summary>
    /// Adds a problem's linear part and sorts its remainders by bit. A small one is finished instead, and this returns
    /// false.
    /// </summary>
    private bool Split(PairProblem problem, Remainders remainders)
    {
        // An entry matters only if it reaches the cut with the largest entry on the other side.
        var leastSource = _kernel.Cut / LargestWeight(problem.Targets.Span);
        var leastTarget = _kernel.Cut / LargestWeight(problem.Sources.Span);
        var sources = Keep(problem.Sources.Span, leastSource);
        var targets = Keep(problem.Targets.Span, leastTarget);

        var workByPairs = (long)sources.Length * targets.Length;
        var workToSplit = (long)WorkPerEntry * (sources.Length + targets.Length);
        _budget -= Math.Min(workByPairs, workToSplit);
        if (problem.FirstBit == Width)
        {
            SumWeights(sources, targets);
            return false;
        }

        if (workByPairs <= workToSplit)
        {
            SumPairs(sources, targets, problem.FirstBit);
            return false;
        }

        Cancellation.Check();
        Span<ulong> centre = stackalloc ulong[_words];
        Majority.Find(targets, _keys, centre);
        if (_clusters is not null)
            Majority.Find(targets, _clusters.Keys, _clusterCentre);
        var sourceTotal = Walk(sources, centre, problem.FirstBit, leastSource, remainders.Sources, sourceTotal: null);
        Walk(targets, centre, problem.FirstBit, leastTarget, remainders.Targets, sourceTotal);
        return true;
    }

    /// <summary>
    /// Takes each entry along the bits where it leaves the centre, copying it to each one's bucket while it is large
    /// enough. For sources it returns the sum of what is left of them. Targets are given that sum, and add their share
    /// of it.
    /// </summary>
    private double Walk(
        ReadOnlySpan<PairEntry> entries,
        ReadOnlySpan<ulong> centre,
        int firstBit,
        double least,
        BitBuckets buckets,
        double? sourceTotal
    )
    {
        var keys = _keys;
        var ratios = _ratios;
        var words = _words;
        var copies = _copies;
        var clusters = _clusters;
        var mostCopiesOfOne = Width + 1;
        var negligible = least * NegligibleShare;
        var areSources = sourceTotal is null;
        var fromSources = sourceTotal ?? 0;
        var clusterWalk = new ClusterWalk(_clusterCentre, firstBit, least, negligible, areSources);

        // Ratios go by the target's value, which is the opposite of a source's wherever the two differ.
        var flipToTarget = areSources ? 1 : 0;

        var count = 0;
        var total = 0.0;
        foreach (var entry in entries)
        {
            if (copies.Length - count < mostCopiesOfOne)
                copies = GrowCopies(mostCopiesOfOne);

            var weight = entry.Weight;
            var mask = WordBits.From(firstBit);
            for (var word = WordBits.WordOf(firstBit); word < words && Math.Abs(weight) >= negligible; word++)
            {
                var key = keys[entry.Index * words + word];
                for (var away = (key ^ centre[word]) & mask; away != 0; away = WordBits.WithoutLowest(away))
                {
                    var place = BitOperations.TrailingZeroCount(away);
                    var bit = WordBits.PerWord * word + place;

                    // The source carries the remainder's factor, 1 − ab. As in Keep, only a large copy is counted.
                    var copied = areSources ? weight * (1 - ratios[RatioAt(bit, 0)] * ratios[RatioAt(bit, 1)]) : weight;
                    copies[count] = new BucketCopy(bit, entry.Index, copied);
                    count += Math.Abs(weight) >= least ? 1 : 0;

                    var targetValue = WordBits.ValueAt(key, place) ^ flipToTarget;
                    weight *= ratios[RatioAt(bit, targetValue)];
                    if (Math.Abs(weight) < negligible)
                    {
                        weight = 0;
                        break;
                    }
                }

                mask = WordBits.All;
            }

            if (clusters is not null && Math.Abs(weight) >= negligible)
            {
                // A copy of the count, since the compiler keeps no variable in a register that is passed by reference.
                var withClusters = count;
                weight = clusters.Walk(entry with { Weight = weight }, clusterWalk, copies, ref withClusters);
                count = withClusters;
            }

            total += weight;
            if (!areSources)
                _sums[entry.Index] += weight * fromSources;
        }

        buckets.Fill(copies.AsSpan(0, count));
        return total;
    }

    /// <summary>With no ratio left, every target takes the same sum.</summary>
    private void SumWeights(ReadOnlySpan<PairEntry> sources, ReadOnlySpan<PairEntry> targets)
    {
        var total = 0.0;
        foreach (var source in sources)
            total += source.Weight;
        foreach (var target in targets)
            _sums[target.Index] += target.Weight * total;
    }

    /// <summary>Adds each pair's term, unless the pair differs in so many bits that it cannot reach the cut.</summary>
    private void SumPairs(ReadOnlySpan<PairEntry> sources, ReadOnlySpan<PairEntry> targets, int firstBit)
    {
        var clusters = _clusters;
        if (firstBit >= clusters?.FirstPlace)
        {
            SumClusterPairs(clusters, sources, targets, firstBit);
            return;
        }

        var keys = _keys;
        var words = _words;
        var largestAtDistance = _kernel.LargestAtDistance;
        var firstWord = WordBits.WordOf(firstBit);
        var firstMask = WordBits.From(firstBit);
        Span<int> near = stackalloc int[SourcesAtOnce];
        foreach (var target in targets)
        {
            var targetKey = keys.AsSpan(target.Index * words + firstWord, words - firstWord);
            var targetStart = targetKey[0];
            var least = _kernel.Cut / Math.Abs(target.Weight);
            var sum = 0.0;
            for (var done = 0; done < sources.Length; done += SourcesAtOnce)
            {
                // As in Keep, every source is written and only the near ones are counted.
                var batch = sources.Slice(done, Math.Min(SourcesAtOnce, sources.Length - done));
                var count = 0;
                for (var i = 0; i < batch.Length; i++)
                {
                    var at = batch[i].Index * words + firstWord;
                    var distance = BitOperations.PopCount((targetStart ^ keys[at]) & firstMask);
                    for (var word = 1; word < targetKey.Length; word++)
                        distance += BitOperations.PopCount(targetKey[word] ^ keys[at + word]);
                    near[count] = i;
                    count += Math.Abs(batch[i].Weight) * largestAtDistance[distance] >= least ? 1 : 0;
                }

                foreach (var i in near[..count])
                {
                    var term = Term(batch[i], targetKey, firstBit);
                    sum += clusters?.Term(term, batch[i].Index, target.Index, firstBit) ?? term;
                }
            }

            _sums[target.Index] += target.Weight * sum;
        }
    }

    /// <summary>The same, when only clusters are left.</summary>
    private void SumClusterPairs(
        ClusterKernel clusters,
        ReadOnlySpan<PairEntry> sources,
        ReadOnlySpan<PairEntry> targets,
        int firstPlace
    )
    {
        foreach (var target in targets)
        {
            var sum = 0.0;
            foreach (var source in sources)
                sum += clusters.Term(source.Weight, source.Index, target.Index, firstPlace);
            _sums[target.Index] += target.Weight * sum;
        }
    }

    /// <summary>A source's weight times its ratios, given the target's words from the one with the first bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Term(PairEntry source, ReadOnlySpan<ulong> targetKey, int firstBit)
    {
        var ratios = _ratios;
        var firstWord = WordBits.WordOf(firstBit);
        var at = source.Index * _words + firstWord;
        var term = source.Weight;
        var mask = WordBits.From(firstBit);
        for (var word = 0; word < targetKey.Length; word++)
        {
            var differing = (targetKey[word] ^ _keys[at + word]) & mask;
            while (differing != 0)
            {
                var place = BitOperations.TrailingZeroCount(differing);
                var bit = WordBits.PerWord * (firstWord + word) + place;
                term *= ratios[RatioAt(bit, WordBits.ValueAt(targetKey[word], place))];
                differing = WordBits.WithoutLowest(differing);
            }

            mask = WordBits.All;
        }

        return term;
    }
}
