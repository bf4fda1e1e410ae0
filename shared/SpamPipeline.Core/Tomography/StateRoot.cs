using System.Numerics;
using System.Runtime.CompilerServices;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>
/// Works with a state as T·T†, in real arithmetic. A root holds T by columns, with each column's real parts before its
/// imaginary parts.
/// </summary>
/// <remarks>
/// A Hermitian A + iB is packed as the real A + B, whose symmetric part is A. The Pauli coordinates with the same flips
/// are then, but for signs, the Walsh transform of the entries at [row, row ^ flips].
/// </remarks>
internal sealed class StateRoot
{
    private readonly int _size;
    private readonly double[] _walsh;

    /// <summary>For each Pauli, its place in the transform and its sign there.</summary>
    private readonly (int Place, int Sign)[] _paulis;

    private readonly double[] _packed;
    private readonly double[] _byFlips;
    private readonly double[] _factor;

    public StateRoot(int size)
    {
        _size = size;
        var entries = Enumerable.Range(0, size * size);
        _walsh = [.. entries.Select(entry => IndexDigits.HasEvenParity(entry / size, entry % size) ? 1.0 : -1.0)];
        _paulis = [.. entries.Select(Locate)];
        _packed = new double[size * size];
        _byFlips = new double[size * size];
        _factor = new double[4 * size * size];
    }

    /// <summary>The root with these columns.</summary>
    public static double[] Of(IEnumerable<Complex[]> columns) =>
        [.. columns.SelectMany(column => column.Select(z => z.Real).Concat(column.Select(z => z.Imaginary)))];

    /// <summary>Writes the Pauli coordinates of T·T†, times a scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Square(double[] root, double scale, double[] coordinates)
    {
        // For T = U + iV, the packed product is (U + V)·Uᵀ + (V − U)·Vᵀ.
        var size = _size;
        var left = _factor.AsSpan(0, root.Length);
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column < size; column++)
            {
                var real = root[2 * column * size + row];
                var imaginary = root[(2 * column + 1) * size + row];
                left[2 * (row * size + column)] = real + imaginary;
                left[2 * (row * size + column) + 1] = imaginary - real;
            }
        }

        MatrixProduct.Multiply(left, root, _packed, size);
        SwapColumnsAndFlips(_packed, _byFlips);
        MatrixProduct.Multiply(_walsh, _byFlips, _packed, size);
        for (var pauli = 0; pauli < coordinates.Length; pauli++)
            coordinates[pauli] = scale * _paulis[pauli].Sign * _packed[_paulis[pauli].Place];
    }

    /// <summary>Writes R·T, for the operator R that is the sum of the Paulis with these weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(double[] weights, double[] root, double[] product)
    {
        var size = _size;
        for (var pauli = 0; pauli < weights.Length; pauli++)
            _packed[_paulis[pauli].Place] = _paulis[pauli].Sign * weights[pauli];
        MatrixProduct.Multiply(_walsh, _packed, _byFlips, size);
        SwapColumnsAndFlips(_byFlips, _packed);

        // As a row, each column of T is multiplied by the blocks [A, −B; B, A].
        for (var row = 0; row < size; row++)
        {
            var upper = _factor.AsSpan(2 * row * size, 2 * size);
            var lower = _factor.AsSpan(2 * (size + row) * size, 2 * size);
            for (var column = 0; column < size; column++)
            {
                var entry = _packed[row * size + column];
                var real = (entry + _packed[column * size + row]) / 2;
                upper[column] = real;
                upper[size + column] = real - entry;
                lower[column] = entry - real;
                lower[size + column] = real;
            }
        }

        MatrixProduct.Multiply(root, _factor, product, 2 * size);
    }

    /// <summary>Each Y brings a factor of i, and an odd number of them meets the i of the imaginary part.</summary>
    private (int Place, int Sign) Locate(int pauli)
    {
        var (flips, signs) = PauliIndex.Masks(pauli);
        var pairsOfI = (int.PopCount(flips & signs) + 1) / 2;
        return (signs * _size + flips, int.IsEvenInteger(pairsOfI) ? 1 : -1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SwapColumnsAndFlips(double[] source, double[] result)
    {
        var size = _size;
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column < size; column++)
                result[row * size + column] = source[row * size + (row ^ column)];
        }
    }
}
