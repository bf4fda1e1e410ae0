using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// The sums of <see cref="PairSearch"/>, pair by pair, for errors so large that the search cannot prune. Each target
/// has a table of its ratios' products, so that a pair takes one step for each byte.
/// </summary>
internal static class AllPairs
{
    private const int BitsPerByte = 8;
    private const int ByteValues = 256;
    private const int TablePerWord = sizeof(ulong) * ByteValues;

    /// <summary>What one word of a pair costs, in the search's unit of work.</summary>
    private const int WorkPerWord = 2;

    /// <summary>A term is followed down to this share of the cut.</summary>
    private const double NegligibleShare = 1e-4;

    public static double WorkPerTarget(Outcomes observed, int clusters)
    {
        // Few terms outlast so many words and clusters.
        var perPair = Math.Min(WorkPerWord * observed.Words + clusters, PairSearch.WorkPerEntry);
        return (double)perPair * observed.Count + TablePerWord * observed.Words;
    }

    public static double[] Sums(PairKernel kernel)
    {
        var sums = new double[kernel.Observed.Count];
        double[] SumOne(int index, ParallelLoopState _, double[] table)
        {
            var target = kernel.Targets[index];
            FillTable(kernel, target, table);
            sums[target] = Sum(kernel, target, table);
            return table;
        }

        double[] NewTable() => new double[TablePerWord * kernel.Observed.Words];
        Parallel.For(0, kernel.Targets.Length, Cancellation.ParallelOptions, NewTable, SumOne, localFinally: _ => { });
        return sums;
    }

    /// <summary>For each byte, and each set of its bits in which a source can differ, their ratios' product.</summary>
    private static void FillTable(PairKernel kernel, int target, double[] table)
    {
        var key = kernel.Observed[target];
        for (var bit = 0; bit < WordBits.PerWord * key.Length; bit++)
        {
            var products = table.AsSpan(ByteValues * (bit / BitsPerByte), ByteValues);
            products[0] = 1;
            if (bit >= kernel.Observed.Width)
                continue;
            var ratio = kernel.Ratios[PairKernel.RatioAt(bit, Bits.Get(key, bit))];
            var withBit = 1 << (bit % BitsPerByte);
            for (var lower = 0; lower < withBit; lower++)
                products[withBit + lower] = products[lower] * ratio;
        }
    }

    private static double Sum(PairKernel kernel, int target, double[] table)
    {
        var key = kernel.Observed[target];
        var (keys, shots) = (kernel.Observed.Packed, kernel.Observed.Weights);
        var clusters = kernel.Clusters;
        var negligible = NegligibleShare * kernel.Cut;
        var sum = 0.0;
        for (var source = 0; source < shots.Length; source++)
        {
            var term = shots[source];
            var word = 0;
            for (; word < key.Length && Math.Abs(term) >= negligible; word++)
            {
                var differing = key[word] ^ keys[source * key.Length + word];
                term *= Product(table.AsSpan(TablePerWord * word, TablePerWord), differing);
            }

            if (word == key.Length)
                sum += clusters?.Term(term, source, target, firstPlace: 0) ?? term;
        }

        return sum;
    }

    private static double Product(ReadOnlySpan<double> table, ulong differing)
    {
        var product = 1.0;
        for (var start = 0; differing != 0; start += ByteValues, differing >>= BitsPerByte)
            product *= table[start + (byte)differing];
        return product;
    }
}
