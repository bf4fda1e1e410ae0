using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Requests.M3;

/// <summary>
/// M3's assignment matrix (Nation et al.): among the listed outcomes alone, and zero beyond a Hamming distance. It is
/// for inspection, and no correction here uses it.
/// </summary>
internal sealed class ReducedMatrix
{
    /// <summary>The largest matrix takes 800 MB.</summary>
    private const int MostOutcomes = 10_000;

    private readonly Outcomes _outcomes;
    private readonly ReadoutMatrix[] _matrices;
    private readonly int _distance;

    public ReducedMatrix(Outcomes outcomes, IReadOnlyList<M3Bit> bits, int distance)
    {
        Require.That(
            outcomes.Width == bits.Count,
            $"The keys have {outcomes.Width} bits, but {bits.Count} qubits are listed."
        );
        Require.That(distance >= 0, $"distance is {distance}; it must not be negative.");
        _outcomes = outcomes;
        _matrices = [.. bits.Select(bit => bit.ToCalibration(shots: null).Spam)];
        _distance = distance;
    }

    /// <summary>For each prepared outcome, the probability of reading a listed one within the distance.</summary>
    public double[] ColumnNorms()
    {
        var column = new double[_outcomes.Count];
        return [.. Enumerable.Range(0, _outcomes.Count).Select(prepared => FillColumn(column, prepared))];
    }

    /// <summary>The entries, column after column, with each column scaled to sum to 1.</summary>
    public double[] Normalized()
    {
        var size = _outcomes.Count;
        Require.That(
            size <= MostOutcomes,
            $"The counts have {size:N0} outcomes; the limit for a reduced matrix is {MostOutcomes:N0}."
        );
        var entries = new double[size * size];
        for (var prepared = 0; prepared < size; prepared++)
        {
            var column = entries.AsSpan(prepared * size, size);
            var norm = FillColumn(column, prepared);
            foreach (ref var entry in column)
                entry = norm > 0 ? entry / norm : 0;
        }

        return entries;
    }

    /// <summary>Returns the column's sum.</summary>
    private double FillColumn(Span<double> column, int prepared)
    {
        Cancellation.Check();
        var source = _outcomes[prepared];
        var sum = 0.0;
        for (var read = 0; read < column.Length; read++)
        {
            var target = _outcomes[read];
            column[read] = Bits.Distance(source, target) <= _distance ? Probability(source, target) : 0;
            sum += column[read];
        }

        return sum;
    }

    private double Probability(ReadOnlySpan<ulong> prepared, ReadOnlySpan<ulong> read)
    {
        var product = 1.0;
        for (var bit = 0; bit < _matrices.Length; bit++)
        {
            var value = Bits.Get(prepared, bit);
            var error = value == 0 ? _matrices[bit].Error0 : _matrices[bit].Error1;
            product *= Bits.Get(read, bit) == value ? 1 - error : error;
        }

        return product;
    }
}
