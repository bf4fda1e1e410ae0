using System.Numerics;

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
/// </remarks>
internal sealed class PairSearch
{
    /// <summary>Splitting a problem costs about this many pairs for each outcome in it.</summary>
    public const int WorkPerEntry = 24;

    private const int ParallelFrom = 3000;

    private readonly PairKernel _kernel;
    private readonly ulong[] _keys;
    private readonly double[] _ratios;
    private readonly int _words;
    private readonly double[] _sums;
    private readonly List<(Buckets Sources, Buckets Targets)> _levels = [];
    private (int Bit, Entry Entry)[] _copies = new (int, Entry)[1024];
    private long _budget;

    private PairSearch(PairKernel kernel, long budget)
    {
        (_kernel, _keys, _ratios, _words, _budget) = (
            kernel,
            kernel.Observed.Packed,
            kernel.Ratios,
            kernel.Observed.Words,
            budget
        );
        _sums = new double[kernel.Observed.Count];
    }

    /// <summary>Each target's sum, or null if that takes more work than the budget.</summary>
    public static double[]? Run(PairKernel kernel, long budget)
    {
        var lanes = kernel.Observed.Count < ParallelFrom ? 1 : Math.Min(Environment.ProcessorCount, 8);
        var first = new PairSearch(kernel, budget);
        var problems = new List<Problem> { Whole(kernel) };

        // Split until no problem is most of a lane's share. Lanes get fixed shares, so the result repeats exactly.
        while (
            lanes > 1
            && problems.Count > 0
            && first._budget > 0
            && problems.MaxBy(problem => problem.Size) is var largest
            && largest.Size > ParallelFrom
            && largest.Size * 3 * lanes > problems.Sum(problem => (long)problem.Size)
        )
        {
            problems.Remove(largest);
            var (sources, targets) = first.NewLevel();
            if (first.Split(largest, sources, targets))
            {
                problems.AddRange(
                    Enumerable
                        .Range(largest.FirstBit, kernel.Observed.Width - largest.FirstBit)
                        .Select(bit => new Problem(sources[bit], targets[bit], bit + 1))
                );
            }
        }

        var shares = Enumerable.Range(0, lanes).Select(_ => new List<Problem>()).ToArray();
        var loads = new long[lanes];
        foreach (var problem in problems.OrderByDescending(problem => problem.Size))
        {
            var lane = Array.IndexOf(loads, loads.Min());
            shares[lane].Add(problem);
            loads[lane] += problem.Size;
        }

        PairSearch[] searches = [first, .. Enumerable.Range(1, lanes - 1).Select(_ => new PairSearch(kernel, budget))];
        Parallel.For(0, lanes, lane => shares[lane].ForEach(problem => searches[lane].Solve(problem, 0)));
        if (searches.Any(search => search._budget < 0))
            return null;
        foreach (var other in searches.Skip(1))
            System.Numerics.Tensors.TensorPrimitives.Add(first._sums, other._sums, first._sums);
        return first._sums;
    }

    /// <summary>The same sums, pair by pair.</summary>
    public static double[] AllPairs(PairKernel kernel)
    {
        var (search, whole) = (new PairSearch(kernel, 0), Whole(kernel));
        Parallel.For(0, whole.Targets.Length, target =>
            search.SumPairs(whole.Sources.Span, whole.Targets.Span.Slice(target, 1), 0)
        );
        return search._sums;
    }

    private static Problem Whole(PairKernel kernel)
    {
        var (sources, targets) = (new Entry[kernel.Observed.Count], new Entry[kernel.Observed.Count]);
        for (var i = 0; i < sources.Length; i++)
            (sources[i], targets[i]) = (new Entry(i, kernel.Observed.Weights[i]), new Entry(i, 1));
        return new Problem(sources, targets, 0);
    }

    private static double Largest(ReadOnlySpan<Entry> entries)
    {
        var largest = 0.0;
        foreach (var entry in entries)
            largest = double.MaxNative(largest, Math.Abs(entry.Weight));
        return largest;
    }

    /// <summary>Moves the entries that reach a size to the front.</summary>
    private static Span<Entry> Keep(Span<Entry> entries, double least)
    {
        var count = 0;
        foreach (var entry in entries)
        {
            entries[count] = entry;
            count += Math.Abs(entry.Weight) >= least ? 1 : 0;
        }

        return entries[..count];
    }

    private (Buckets Sources, Buckets Targets) NewLevel() =>
        (new Buckets(_kernel.Observed.Width), new Buckets(_kernel.Observed.Width));

    private void Solve(Problem problem, int depth)
    {
        if (_levels.Count == depth)
            _levels.Add(NewLevel());
        var (sources, targets) = _levels[depth];
        if (!Split(problem, sources, targets))
            return;
        for (var bit = problem.FirstBit; bit < _kernel.Observed.Width && _budget >= 0; bit++)
        {
            if (sources.Has(bit) && targets.Has(bit))
                Solve(new Problem(sources[bit], targets[bit], bit + 1), depth + 1);
        }
    }

    /// <summary>Adds a problem's linear part and sorts its remainders by bit. A small one is finished instead, and this returns false.</summary>
    private bool Split(Problem problem, Buckets sourceBuckets, Buckets targetBuckets)
    {
        var (leastSource, leastTarget) = (
            _kernel.Cut / Largest(problem.Targets.Span),
            _kernel.Cut / Largest(problem.Sources.Span)
        );
        Span<Entry> sources = Keep(problem.Sources.Span, leastSource),
            targets = Keep(problem.Targets.Span, leastTarget);
        var (pairs, work) = (
            (long)sources.Length * targets.Length,
            (long)WorkPerEntry * (sources.Length + targets.Length)
        );
        _budget -= Math.Min(pairs, work);
        if (pairs <= work && problem.FirstBit < _kernel.Observed.Width)
        {
            SumPairs(sources, targets, problem.FirstBit);
            return false;
        }

        Span<ulong> centre = stackalloc ulong[_words];
        Majority(targets, centre);
        var total = Walk(sources, centre, problem.FirstBit, leastSource, sourceBuckets, null);
        Walk(targets, centre, problem.FirstBit, leastTarget, targetBuckets, total);
        return true;
    }

    /// <summary>The majority of 15 evenly spaced entries, from a four-bit counter for each bit of a word.</summary>
    private void Majority(ReadOnlySpan<Entry> entries, Span<ulong> centre)
    {
        for (var word = 0; word < _words && !entries.IsEmpty; word++)
        {
            ulong ones = 0,
                twos = 0,
                fours = 0;
            for (var sample = 0; sample < 15; sample++)
            {
                var carry = _keys[entries[(int)((2L * sample + 1) * entries.Length / 30)].Index * _words + word];
                (ones, carry) = (ones ^ carry, ones & carry);
                (twos, carry) = (twos ^ carry, twos & carry);
                (fours, carry) = (fours ^ carry, fours & carry);
                centre[word] |= carry;
            }
        }
    }

    /// <summary>
    /// Takes each entry along the bits where it leaves the centre, copying it to each one's bucket while it is large enough.
    /// For sources it returns the sum of what is left of them. Targets are given that sum, and add their share of it.
    /// </summary>
    private double Walk(
        ReadOnlySpan<Entry> entries,
        ReadOnlySpan<ulong> centre,
        int firstBit,
        double least,
        Buckets buckets,
        double? sourceTotal
    )
    {
        var (keys, ratios, words, copies) = (_keys, _ratios, _words, _copies);
        var (areSources, share) = (sourceTotal is null ? 1 : 0, sourceTotal ?? 0);
        var (count, total) = (0, 0.0);

        // The linear part is cheap and adds up over very many outcomes, so it is followed far below the cut.
        var negligible = least * 1e-4;
        foreach (var entry in entries)
        {
            if (copies.Length - count < 64 * words)
            {
                Array.Resize(ref _copies, 2 * copies.Length + 64 * words);
                copies = _copies;
            }

            var weight = entry.Weight;
            var mask = ulong.MaxValue << firstBit;
            for (
                var word = firstBit >> 6;
                word < words && Math.Abs(weight) >= negligible;
                word++, mask = ulong.MaxValue
            )
            {
                var key = keys[entry.Index * words + word];
                for (var away = (key ^ centre[word]) & mask; away != 0; away &= away - 1)
                {
                    var shift = BitOperations.TrailingZeroCount(away);
                    var bit = 64 * word + shift;
                    copies[count] = (
                        bit,
                        new Entry(
                            entry.Index,
                            areSources == 1 ? weight * (1 - ratios[2 * bit] * ratios[2 * bit + 1]) : weight
                        )
                    );
                    count += Math.Abs(weight) >= least ? 1 : 0;
                    weight *= ratios[2 * bit + ((int)(key >> shift) & 1 ^ areSources)];
                    if (Math.Abs(weight) < negligible)
                    {
                        weight = 0;
                        break;
                    }
                }
            }

            total += weight;
            if (areSources == 0)
                _sums[entry.Index] += weight * share;
        }

        buckets.Fill(copies.AsSpan(0, count));
        return total;
    }

    private void SumPairs(ReadOnlySpan<Entry> sources, ReadOnlySpan<Entry> targets, int firstBit)
    {
        var (keys, ratios, words, largest) = (_keys, _ratios, _words, _kernel.LargestAtDistance);
        var (firstWord, firstMask) = (firstBit >> 6, ulong.MaxValue << firstBit);
        foreach (var target in targets)
        {
            var own = keys.AsSpan(target.Index * words + firstWord, words - firstWord);
            var (sum, least) = (0.0, _kernel.Cut / Math.Abs(target.Weight));
            foreach (var source in sources)
            {
                var other = keys.AsSpan(source.Index * words + firstWord, own.Length);
                var distance = BitOperations.PopCount((own[0] ^ other[0]) & firstMask);
                for (var word = 1; word < own.Length; word++)
                    distance += BitOperations.PopCount(own[word] ^ other[word]);
                var term = source.Weight;
                if (Math.Abs(term) * largest[distance] < least)
                    continue;
                var mask = firstMask;
                for (var word = 0; word < own.Length; word++, mask = ulong.MaxValue)
                {
                    for (var differing = (own[word] ^ other[word]) & mask; differing != 0; differing &= differing - 1)
                    {
                        var shift = BitOperations.TrailingZeroCount(differing);
                        term *= ratios[2 * (64 * (firstWord + word) + shift) + ((int)(own[word] >> shift) & 1)];
                    }
                }

                sum += term;
            }

            _sums[target.Index] += target.Weight * sum;
        }
    }

    /// <summary>An outcome, and the factor that it has gathered.</summary>
    private readonly record struct Entry(int Index, double Weight);

    /// <summary>Sum the kernel over these sources, for each of these targets, on the bits from the first one on.</summary>
    private readonly record struct Problem(Memory<Entry> Sources, Memory<Entry> Targets, int FirstBit)
    {
        public int Size => Sources.IsEmpty || Targets.IsEmpty ? 0 : Sources.Length + Targets.Length;
    }

    /// <summary>Entries sorted by bit.</summary>
    private sealed class Buckets(int width)
    {
        private readonly int[] _starts = new int[width + 2];
        private Entry[] _entries = [];

        public Memory<Entry> this[int bit] => _entries.AsMemory(_starts[bit], _starts[bit + 1] - _starts[bit]);

        public bool Has(int bit) => _starts[bit + 1] > _starts[bit];

        public void Fill(ReadOnlySpan<(int Bit, Entry Entry)> copies)
        {
            if (_entries.Length < copies.Length)
                _entries = GC.AllocateUninitializedArray<Entry>(Math.Max(copies.Length, 2 * _entries.Length));
            var (starts, entries) = (_starts, _entries);
            Array.Clear(starts);
            foreach (var (bit, _) in copies)
                starts[bit + 2]++;
            for (var i = 2; i < starts.Length; i++)
                starts[i] += starts[i - 1];
            foreach (var (bit, entry) in copies)
                entries[starts[bit + 1]++] = entry;
        }
    }
}
