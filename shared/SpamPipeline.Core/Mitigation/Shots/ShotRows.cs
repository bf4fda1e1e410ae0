using System.Numerics;
using System.Runtime.InteropServices;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Shots;

/// <summary>What is known of the mean of some value over a circuit's shots.</summary>
/// <param name="Mean">The mean.</param>
/// <param name="Variance">Its variance, were the same masks run again.</param>
/// <param name="Pulls">How far each mask pulls the mean; empty unless the rows are by mask.</param>
internal sealed record ShotSpread(double Mean, double Variance, double[] Pulls)
{
    public ShotSpread Times(double weight) =>
        new(weight * Mean, weight * weight * Variance, Array.ConvertAll(Pulls, pull => weight * pull));
}

/// <summary>
/// One circuit's distinct outcomes, as rows that can be read a few bits at a time. A twirled circuit has its masks'
/// rows one after another.
/// </summary>
internal sealed class ShotRows
{
    /// <summary>With fewer shots for a mask, its shot noise cannot be told from the scatter between masks.</summary>
    private const int LeastShotsForMask = 2;

    private const double UnseenShots = 2;

    /// <summary>With so many shots of the rarer kind, their own spread can be trusted.</summary>
    private const double EnoughShots = 12;

    private const int BitsPerByte = 8;

    /// <summary>Each byte of an outcome for all the rows, once it has been asked for.</summary>
    private readonly byte[]?[] _planes;

    private readonly Dictionary<int[], double[]> _histograms = [];

    public ShotRows(Counts counts)
    {
        Counts = counts;
        var byMask = counts.Twirls?.ByMask ?? [];
        Masks = byMask.Count > 1 && counts.Shots >= LeastShotsForMask * byMask.Count ? byMask : [];
        Outcomes = Masks.Count == 0 ? counts.Outcomes : Joined(Masks);
        _planes = new byte[]?[Outcomes.Words * sizeof(ulong)];
    }

    public Counts Counts { get; }

    public Outcomes Outcomes { get; }

    /// <summary>The masks whose rows follow each other; empty if the rows are pooled.</summary>
    public IReadOnlyList<Twirl> Masks { get; }

    /// <summary>
    /// A sum of squared deviations that rests on a few rare shots is often far too small: a long projector's value can
    /// hang on one shot that was never drawn. So this allows for two more of them, as Agresti and Coull's interval
    /// does for a proportion.
    /// </summary>
    /// <param name="squares">The sum of squared deviations.</param>
    /// <param name="step">How far a shot of the rarer kind lies from the others.</param>
    public static double WithUnseenShots(double squares, double step)
    {
        var ofOneShot = step * step;
        var padded = Math.Min(squares + UnseenShots * ofOneShot, EnoughShots * ofOneShot);
        return Math.Max(squares, padded);
    }

    /// <summary>Writes what up to eight bits read in some rows, the first of those bits being the lowest.</summary>
    public void Read(int[] bits, int firstRow, Span<byte> readings)
    {
        readings.Clear();
        for (var place = 0; place < bits.Length; place++)
        {
            var plane = Plane(bits[place] / BitsPerByte).AsSpan(firstRow, readings.Length);
            CopyBit(plane, (byte)(1 << (bits[place] % BitsPerByte)), readings, (byte)(1 << place));
        }
    }

    /// <summary>The shots with each reading of up to eight bits. It is kept for the same array of bits.</summary>
    public double[] Histogram(int[] bits)
    {
        if (_histograms.TryGetValue(bits, out var known))
            return known;
        Cancellation.Check();
        var weights = Outcomes.Weights;
        var readings = new byte[weights.Length];
        Read(bits, firstRow: 0, readings);
        var shots = new double[1 << bits.Length];
        for (var row = 0; row < readings.Length; row++)
            shots[readings[row]] += weights[row];
        return _histograms[bits] = shots;
    }

    /// <param name="values">What a shot of each row counts for.</param>
    /// <param name="step">As for <see cref="WithUnseenShots"/>.</param>
    public ShotSpread SpreadOf(double[] values, double step)
    {
        if (Masks.Count == 0)
            return SpreadOf(values, Outcomes.Weights, step);

        var means = new double[Masks.Count];
        var (squares, mean, firstRow) = (0.0, 0.0, 0);
        foreach (var (index, mask) in Masks.Index())
        {
            var own = Moments(values.AsSpan(firstRow, mask.Outcomes.Count), mask.Outcomes.Weights, mask.Shots);
            means[index] = own.Mean;
            squares += own.Squares;
            mean += own.Mean * mask.Shots / Counts.Shots;
            firstRow += mask.Outcomes.Count;
        }

        var unbiased = Math.Sqrt(Masks.Count / (Masks.Count - 1.0));
        double[] pulls = [.. Masks.Zip(means, (mask, own) => unbiased * (own - mean) * mask.Shots / Counts.Shots)];
        return new ShotSpread(mean, VarianceOfMean(squares, step, Masks.Count), pulls);
    }

    /// <summary>The same of pooled shots, from any list of values with the shots that gave each.</summary>
    public ShotSpread SpreadOf(double[] values, double[] shots, double step)
    {
        var (mean, squares) = Moments(values, shots, Counts.Shots);
        return new ShotSpread(mean, VarianceOfMean(squares, step, groups: 1), Pulls: []);
    }

    private static Outcomes Joined(IReadOnlyList<Twirl> masks) =>
        new(
            masks[0].Outcomes.Width,
            [.. masks.SelectMany(mask => mask.Outcomes.Packed)],
            [.. masks.SelectMany(mask => mask.Outcomes.Weights)]
        );

    private static (double Mean, double Squares) Moments(ReadOnlySpan<double> values, double[] shots, double total)
    {
        var mean = 0.0;
        for (var i = 0; i < values.Length; i++)
            mean += values[i] * shots[i];
        mean /= total;
        var squares = 0.0;
        for (var i = 0; i < values.Length; i++)
            squares += (values[i] - mean) * (values[i] - mean) * shots[i];
        return (mean, squares);
    }

    /// <summary>Sets one bit of each target wherever another is set in its source.</summary>
    private static void CopyBit(ReadOnlySpan<byte> sources, byte from, Span<byte> targets, byte to)
    {
        var sourceBlocks = MemoryMarshal.Cast<byte, Vector<byte>>(sources);
        var targetBlocks = MemoryMarshal.Cast<byte, Vector<byte>>(targets);
        var (fromEach, toEach) = (new Vector<byte>(from), new Vector<byte>(to));
        for (var block = 0; block < sourceBlocks.Length; block++)
            targetBlocks[block] |= Vector.Equals(sourceBlocks[block] & fromEach, fromEach) & toEach;
        for (var i = sourceBlocks.Length * Vector<byte>.Count; i < sources.Length; i++)
            targets[i] |= (sources[i] & from) == 0 ? (byte)0 : to;
    }

    private double VarianceOfMean(double squares, double step, int groups) =>
        WithUnseenShots(squares, step) / Math.Max(1, Counts.Shots - groups) / Counts.Shots;

    private byte[] Plane(int index)
    {
        if (_planes[index] is { } known)
            return known;
        var bytes = MemoryMarshal.AsBytes(Outcomes.Packed.AsSpan());
        var stride = _planes.Length;
        var plane = new byte[Outcomes.Count];
        for (var row = 0; row < plane.Length; row++)
            plane[row] = bytes[row * stride + index];
        return _planes[index] = plane;
    }
}
