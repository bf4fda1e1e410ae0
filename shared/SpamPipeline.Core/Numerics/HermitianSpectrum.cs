using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>
/// A Hermitian matrix's eigenvalues, in no order, by Householder reflections and implicit QL steps. Unlike MathNet's
/// solver, it runs along rows and can leave the vectors out, which matters from six qubits.
/// </summary>
internal sealed class HermitianSpectrum
{
    private const int MostSweeps = 100;

    /// <summary>An entry whose square is below this counts as zero, since it would soon underflow.</summary>
    private const double VanishingSquare = 1e-200;

    private readonly int _size;
    private readonly double[] _offDiagonal;

    /// <summary>These make the tridiagonal matrix real.</summary>
    private readonly Complex[] _phases;

    /// <summary>Each v stands for 1 − v·v† on the last coordinates.</summary>
    private readonly List<Complex[]> _reflections = [];

    /// <summary>The tridiagonal matrix's eigenvectors. They are empty if they are not wanted.</summary>
    private readonly double[][] _realVectors;

    /// <exception cref="NonConvergenceException">An entry is not finite.</exception>
    public HermitianSpectrum(Matrix<Complex> matrix, bool withVectors)
    {
        _size = matrix.RowCount;
        Values = new double[_size];
        _offDiagonal = new double[_size];
        _phases = new Complex[_size];
        _realVectors = withVectors
            ? Matrix<double>.Build.DenseIdentity(_size).ToRowArrays()
            : [.. Enumerable.Repeat(Array.Empty<double>(), _size)];
        Tridiagonalize(((matrix + matrix.ConjugateTranspose()) / 2).ToRowArrays());
        Diagonalize();
    }

    public double[] Values { get; }

    /// <summary>As columns, in the order of the values.</summary>
    public Matrix<Complex> Vectors() => Matrix<Complex>.Build.DenseOfColumnArrays(_realVectors.Select(Restore));

    /// <summary>a†·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Inner(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        var sum = Complex.Zero;
        for (var i = 0; i < a.Length; i++)
            sum += Complex.Conjugate(a[i]) * b[i];
        return sum;
    }

    /// <summary>The last rows and columns become A − v·w† − w·v†, for w = A·v less half its part along v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reflect(Complex[][] rows, Complex[] v)
    {
        var start = rows.Length - v.Length;
        var w = new Complex[v.Length];
        for (var i = 0; i < v.Length; i++)
        {
            var row = rows[start + i].AsSpan(start);
            var sum = Complex.Zero;
            for (var j = 0; j < row.Length; j++)
                sum += row[j] * v[j];
            w[i] = sum;
        }

        var along = Inner(v, w).Real / 2;
        for (var i = 0; i < v.Length; i++)
            w[i] -= along * v[i];
        for (var i = 0; i < v.Length; i++)
        {
            var row = rows[start + i].AsSpan(start);
            for (var j = 0; j < row.Length; j++)
                row[j] -= v[i] * Complex.Conjugate(w[j]) + w[i] * Complex.Conjugate(v[j]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(double[] a, double[] b, double sine, double cosine)
    {
        for (var k = 0; k < a.Length; k++)
            (a[k], b[k]) = (cosine * a[k] - sine * b[k], sine * a[k] + cosine * b[k]);
    }

    private void Tridiagonalize(Complex[][] rows)
    {
        _phases[0] = 1;
        for (var k = 0; k < _size - 1; k++)
        {
            Values[k] = rows[k][k].Real;
            _phases[k + 1] = _phases[k];
            var below = Array.ConvertAll(rows[k][(k + 1)..], Complex.Conjugate);
            var square = Inner(below, below).Real;
            if (square < VanishingSquare)
                continue;

            var length = Math.Sqrt(square);
            var first = below[0].Magnitude;
            var phase = first * first < VanishingSquare ? 1 : below[0] / first;
            below[0] += phase * length;
            var norm = Math.Sqrt(square + length * first);
            _reflections.Add(Array.ConvertAll(below, entry => entry / norm));
            Reflect(rows, _reflections[^1]);
            _offDiagonal[k] = length;
            _phases[k + 1] *= -phase;
        }

        Values[^1] = rows[^1][^1].Real;
    }

    private void Diagonalize()
    {
        var negligible = Precision.DoublePrecision * (Values.Max(Math.Abs) + _offDiagonal.Max());
        for (var first = 0; first < _size; first++)
        {
            for (var sweep = 0; ; sweep++)
            {
                var last = first;
                while (last < _size - 1 && !(Math.Abs(_offDiagonal[last]) <= negligible))
                    last++;
                if (last == first)
                    break;
                if (sweep == MostSweeps)
                    throw new NonConvergenceException();
                Sweep(first, last);
            }
        }
    }

    /// <summary>Chases Wilkinson's shift up one unbroken block, by plane rotations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int first, int last)
    {
        var gap = (Values[first + 1] - Values[first]) / (2 * _offDiagonal[first]);
        var shift = Values[first] - _offDiagonal[first] / (gap + Math.CopySign(double.Hypot(gap, 1), gap));
        var pivot = Values[last] - shift;
        var (sine, cosine, moved) = (1.0, 1.0, 0.0);
        for (var i = last - 1; i >= first; i--)
        {
            var bulge = sine * _offDiagonal[i];
            var kept = cosine * _offDiagonal[i];
            var radius = double.Hypot(bulge, pivot);
            _offDiagonal[i + 1] = radius;
            (sine, cosine) = radius == 0 ? (0, 1) : (bulge / radius, pivot / radius);
            var lower = Values[i + 1] - moved;
            var mixed = (Values[i] - lower) * sine + 2 * cosine * kept;
            moved = sine * mixed;
            Values[i + 1] = lower + moved;
            pivot = cosine * mixed - kept;
            Rotate(_realVectors[i], _realVectors[i + 1], sine, cosine);
        }

        Values[first] -= moved;
        _offDiagonal[first] = pivot;
        _offDiagonal[last] = 0;
    }

    /// <summary>Turns an eigenvector of the real tridiagonal matrix into the original's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] Restore(double[] real)
    {
        Complex[] vector = [.. real.Zip(_phases, (entry, phase) => entry * phase)];
        foreach (var reflection in Enumerable.Reverse(_reflections))
        {
            var tail = vector.AsSpan(_size - reflection.Length);
            var along = Inner(reflection, tail);
            for (var i = 0; i < tail.Length; i++)
                tail[i] -= along * reflection[i];
        }

        return vector;
    }
}
