using System.Numerics;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Protocols.Crosstalk;

/// <summary>What was read after one basis state was prepared.</summary>
internal sealed record PreparedRun(ulong[] Prepared, Counts Counts)
{
    /// <summary>The prepared state of some bits, the first being the least significant.</summary>
    public int StateOf(ReadOnlySpan<int> bits) => Pick(Prepared, bits);

    public static int DistinctStates(IEnumerable<PreparedRun> runs) =>
        runs.DistinctBy(run => string.Join(',', run.Prepared)).Count();

    public static int Pick(ReadOnlySpan<ulong> outcome, ReadOnlySpan<int> bits)
    {
        var state = 0;
        for (var place = 0; place < bits.Length; place++)
            state |= Bits.Get(outcome, bits[place]) << place;
        return state;
    }

    /// <summary>Lists the misread bits of one outcome, from the lowest, in the space given.</summary>
    public Span<int> Misread(int index, Span<int> space)
    {
        var outcome = Counts.Outcomes[index];
        var count = 0;
        for (var word = 0; word < outcome.Length; word++)
        {
            for (var wrong = outcome[word] ^ Prepared[word]; wrong != 0; wrong &= wrong - 1)
                space[count++] = word * 64 + BitOperations.TrailingZeroCount(wrong);
        }

        return space[..count];
    }
}

/// <summary>How often each bit was misread in each run.</summary>
internal sealed class ErrorTally
{
    public ErrorTally(IReadOnlyList<PreparedRun> runs)
    {
        Runs = [.. runs];
        Width = runs[0].Counts.Width;
        Errors = Array.ConvertAll(Runs, ErrorsOf);
    }

    public PreparedRun[] Runs { get; }

    public int Width { get; }

    /// <summary>Indexed [run][bit].</summary>
    public double[][] Errors { get; }

    public int DistinctStates => PreparedRun.DistinctStates(Runs);

    /// <summary>A qubit's two errors, pooled over the states of the others. It needs both values.</summary>
    public QubitCalibration Qubit(int qubit, int bit)
    {
        var byValue = ByState(bit, [bit]);
        Estimate Error(int prepared)
        {
            var pool = byValue[prepared];
            Require.That(
                pool.Runs > 0,
                $"Qubit {qubit} (bit {bit}) is never prepared in {prepared}. "
                    + $"Add the counts of a state in which it is, such as the one of all {prepared}s."
            );
            return Estimate.OfRate(Math.Min(1, pool.Rate), (long)pool.Shots);
        }

        return new QubitCalibration
        {
            Qubit = qubit,
            Spam0 = Error(0),
            Spam1 = Error(1),
        };
    }

    /// <summary>One bit's errors, pooled by the prepared state of some bits.</summary>
    public RunPool[] ByState(int bit, ReadOnlySpan<int> given)
    {
        var pools = new RunPool[1 << given.Length];
        for (var run = 0; run < Runs.Length; run++)
        {
            ref var pool = ref pools[Runs[run].StateOf(given)];
            pool += RunPool.Of(Errors[run][bit], Runs[run].Counts.Shots);
        }

        return pools;
    }

    public bool PreparesEveryState(int[] bits) => Array.TrueForAll(ByState(bits[0], bits), pool => pool.Runs > 0);

    private double[] ErrorsOf(PreparedRun run)
    {
        Cancellation.Check();
        var errors = new double[Width];
        var space = new int[Width];
        var weights = run.Counts.Outcomes.Weights;
        for (var index = 0; index < weights.Length; index++)
        {
            foreach (var bit in run.Misread(index, space))
                errors[bit] += weights[index];
        }

        return errors;
    }
}
