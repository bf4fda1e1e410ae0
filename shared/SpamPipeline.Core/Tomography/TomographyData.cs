using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>Counts by <see cref="BasisIndex"/> and outcome.</summary>
internal sealed class TomographyData
{
    private readonly double[]?[] _counts;
    private readonly int _outcomes;

    public TomographyData(IReadOnlyList<int> qubits, IEnumerable<BasisCounts> settings)
    {
        _counts = new double[BasisIndex.Count(qubits.Count)][];
        _outcomes = 1 << qubits.Count;
        var order = BitOrder.Right;
        foreach (var (basis, counts) in settings)
        {
            var axes = Axes(basis, qubits.Count);
            counts.CheckWidth(qubits.Count);
            order = counts.Style.Order;
            Add(Index(axes, counts.Style), counts.Outcomes.ToDense());
        }

        Require.That(
            _counts.All(counts => counts is not null),
            $"Too few bases: a state of {qubits.Count} qubits needs all {_counts.Length}. "
                + $"Missing: {Require.List(Missing(qubits, order))}."
        );
    }

    public int Bits => int.Log2(_outcomes);

    /// <summary>Each basis's counts by outcome.</summary>
    public IEnumerable<double[]> ByBasis => _counts.OfType<double[]>();

    /// <summary>For each basis and outcome, its row in the blocks' product.</summary>
    public int[][] Rows(IReadOnlyList<DetectorBlock> blocks)
    {
        // A row is a sum of one part that the basis gives and one that the outcome gives.
        int[][] bitsByBlock = [.. blocks.Select(block => block.Bits)];
        int[] offsets = [.. Enumerable.Range(0, _outcomes).Select(outcome => Row(bitsByBlock, basis: 0, outcome))];
        var starts = Enumerable.Range(0, _counts.Length).Select(basis => Row(bitsByBlock, basis, outcome: 0));
        return [.. starts.Select(start => Array.ConvertAll(offsets, offset => start + offset))];
    }

    /// <summary>The counts in the order of the rows of the blocks' product.</summary>
    public double[] InOrderOf(IReadOnlyList<DetectorBlock> blocks)
    {
        var flat = new double[_counts.Length * _outcomes];
        foreach (var (rows, counts) in Rows(blocks).Zip(ByBasis))
        {
            for (var outcome = 0; outcome < _outcomes; outcome++)
                flat[rows[outcome]] = counts[outcome];
        }

        return flat;
    }

    /// <summary>
    /// Each block's row of its own <see cref="DetectorEffects"/> is one digit, the first block's the lowest.
    /// </summary>
    private static int Row(int[][] bitsByBlock, int basis, int outcome)
    {
        var row = 0;
        var stride = 1;
        foreach (var bits in bitsByBlock)
        {
            var outcomes = 1 << bits.Length;
            var ownRow = BasisIndex.Gather(basis, bits) * outcomes + Walsh.Gather(outcome, bits);
            row += stride * ownRow;
            stride *= BasisIndex.Count(bits.Length) * outcomes;
        }

        return row;
    }

    private static string Axes(string basis, int qubits)
    {
        var axes = string.Concat(basis.Where(c => !KeyStyle.IsSeparator(c))).ToUpperInvariant();
        Require.That(
            axes.Length == qubits && axes.All(PauliIndex.Axes.Contains),
            $"The basis {Require.Quote(basis)} must have one of X, Y and Z for each of the {qubits} qubits."
        );
        return axes;
    }

    private static int Index(string axes, KeyStyle style)
    {
        var index = 0;
        foreach (var (position, name) in axes.Index())
            index += BasisIndex.OnBit(PauliIndex.Axes.IndexOf(name), style.BitAt(position, axes.Length));
        return index;
    }

    private void Add(int basis, double[] counts)
    {
        var total = _counts[basis] ?? new double[_outcomes];
        for (var outcome = 0; outcome < _outcomes; outcome++)
            total[outcome] += counts[outcome];
        _counts[basis] = total;
    }

    private IEnumerable<string> Missing(IReadOnlyList<int> qubits, BitOrder order) =>
        StateTomography.Bases(qubits, order).Where((_, index) => _counts[index] is null).Select(basis => basis.Basis);
}
