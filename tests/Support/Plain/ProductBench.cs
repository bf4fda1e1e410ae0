using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Testing;

/// <summary>
/// Tomography with the same detector on every qubit, by partial traces of complex matrices. It reaches sizes that
/// <see cref="TomographyBench"/>'s whole effects cannot, and shares no arithmetic with the product's Pauli coordinates.
/// </summary>
internal sealed class ProductBench(int qubits, Matrix<Complex>[] povm)
{
    private const int EffectsPerQubit = 6;

    /// <summary>By axis, then outcome. A row has one of them as each base-6 digit, with bit 0's the lowest.</summary>
    private readonly Complex[][,] _effects =
    [
        .. TomographyBench
            .Bases(1)
            .Select(TomographyBench.Rotation)
            .SelectMany(turn => povm.Select(element => (turn.ConjugateTranspose() * element * turn).ToArray())),
    ];

    public double[] Probabilities(Matrix<Complex> state)
    {
        var probabilities = new double[IndexDigits.Power(EffectsPerQubit, qubits)];
        TraceOut(state.ToRowMajorArray(), state.RowCount, probabilities);
        return probabilities;
    }

    /// <summary>The counts by basis, and the same by row.</summary>
    public (List<BasisCounts> Settings, double[] ByRow) Measure(double[] probabilities, long shotsEach, Random random)
    {
        var keys = Enumerable.Range(0, 1 << qubits).Select(key => key.ToString($"B{qubits}", null)).ToArray();
        var offsets = Array.ConvertAll(keys, key => Row(key.Select(bit => bit - '0')));
        var settings = new List<BasisCounts>();
        var byRow = new double[probabilities.Length];
        foreach (var basis in TomographyBench.Bases(qubits))
        {
            var start = Row(basis.Select(axis => 2 * (axis - 'X')));
            var own = Array.ConvertAll(offsets, offset => Math.Max(0, probabilities[start + offset]));
            var drawn = Sampling.Multinomial(random, shotsEach, own);
            foreach (var (offset, count) in offsets.Zip(drawn))
                byRow[start + offset] = count;
            var seen = keys.Zip(drawn, KeyValuePair.Create).Where(outcome => outcome.Value > 0);
            settings.Add(new BasisCounts(basis, Counts.From(seen)));
        }

        return (settings, byRow);
    }

    public double LogLikelihood(Matrix<Complex> state, double[] counts) =>
        counts.Zip(Probabilities(state), (count, probability) => count == 0 ? 0 : count * Math.Log(probability)).Sum();

    /// <summary>R = Σ (count / probability) · effect.</summary>
    public Matrix<Complex> Pull(Matrix<Complex> state, double[] counts)
    {
        double[] ratios = [.. counts.Zip(Probabilities(state), (count, chance) => count == 0 ? 0 : count / chance)];
        return Matrix<Complex>.Build.DenseOfRowMajor(state.RowCount, state.RowCount, Sum(ratios, state.RowCount));
    }

    /// <summary>The usual iteration ρ ← R·ρ·R, from the fully mixed state.</summary>
    public Matrix<Complex> Iterate(double[] counts, int steps)
    {
        var state = Matrix<Complex>.Build.DenseIdentity(1 << qubits) / (1 << qubits);
        for (var step = 0; step < steps; step++)
        {
            var pull = Pull(state, counts);
            state = pull * state * pull;
            state /= state.Trace();
        }

        return state;
    }

    private static int Row(IEnumerable<int> digits) => digits.Aggregate((row, digit) => EffectsPerQubit * row + digit);

    private void TraceOut(Complex[] state, int size, Span<double> probabilities)
    {
        if (size == 1)
        {
            probabilities[0] = state[0].Real;
            return;
        }

        var half = size / 2;
        var rows = probabilities.Length / EffectsPerQubit;
        for (var k = 0; k < EffectsPerQubit; k++)
        {
            var rest = new Complex[half * half];
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j < size; j++)
                    rest[i % half * half + j % half] += _effects[k][j / half, i / half] * state[i * size + j];
            }

            TraceOut(rest, half, probabilities.Slice(k * rows, rows));
        }
    }

    private Complex[] Sum(ReadOnlySpan<double> weights, int size)
    {
        if (size == 1)
            return [weights[0]];
        var half = size / 2;
        var rows = weights.Length / EffectsPerQubit;
        var sum = new Complex[size * size];
        for (var k = 0; k < EffectsPerQubit; k++)
        {
            var rest = Sum(weights.Slice(k * rows, rows), half);
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j < size; j++)
                    sum[i * size + j] += _effects[k][i / half, j / half] * rest[i % half * half + j % half];
            }
        }

        return sum;
    }
}
