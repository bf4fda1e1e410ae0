using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Tomography;

/// <summary>Counts by basis and outcome. A basis is a base-3 number with bit 0's axis as its lowest digit.</summary>
internal sealed class TomographyData
{
    private readonly double[]?[] _counts;

    public TomographyData(IReadOnlyList<int> qubits, IEnumerable<BasisCounts> settings)
    {
        _counts = new double[StateTomography.Bases(qubits).Count][];
        var order = BitOrder.Right;
        foreach (var (basis, counts) in settings)
        {
            var axes = string.Concat(basis.Where(c => !KeyStyle.IsSeparator(c))).ToUpperInvariant();
            Require.That(
                axes.Length == qubits.Count && axes.All("XYZ".Contains),
                $"The basis {Require.Quote(basis)} must have one of X, Y and Z for each of the {qubits.Count} qubits."
            );
            counts.CheckWidth(qubits.Count);
            order = counts.Style.Order;
            var index = axes.Select(
                    (axis, digit) => (axis - 'X') * (int)Math.Pow(3, counts.Style.BitAt(digit, axes.Length))
                )
                .Sum();
            _counts[index] =
            [
                .. counts.Outcomes.ToDense().Select((count, outcome) => count + (_counts[index]?[outcome] ?? 0)),
            ];
        }

        Require.That(
            _counts.All(counts => counts is not null),
            $"Too few bases: a state of {qubits.Count} qubits needs all {_counts.Length}. Missing: {Require.List(StateTomography.Bases(qubits, order).Where((_, index) => _counts[index] is null).Select(basis => basis.Basis))}."
        );
    }

    /// <summary>The counts in the order of the rows of the blocks' product.</summary>
    public double[] InOrderOf(IReadOnlyList<DetectorBlock> blocks)
    {
        var flat = new double[_counts.Length * _counts[0]!.Length];
        int[] powers = [1, 3, 9, 27, 81, 243, 729];
        for (var basis = 0; basis < _counts.Length; basis++)
        {
            for (var outcome = 0; outcome < _counts[0]!.Length; outcome++)
            {
                var (row, stride) = (0, 1);
                foreach (var bits in blocks.Select(block => block.Bits))
                {
                    for (var k = 0; k < bits.Length; k++)
                    {
                        row +=
                            stride
                            * (
                                (basis / powers[bits[k]] % 3 * powers[k] << bits.Length)
                                + ((outcome >> bits[k] & 1) << k)
                            );
                    }

                    stride *= powers[bits.Length] << bits.Length;
                }

                flat[row] = _counts[basis]![outcome];
            }
        }

        return flat;
    }
}
