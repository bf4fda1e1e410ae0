using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Detector;

/// <summary>The most likely POVM, by Fiurášek's iteration, which keeps it physical at every step.</summary>
internal static class PovmFit
{
    private const int MostIterations = 3000;

    /// <summary>It stops when a step gains less log-likelihood than this. A standard error is worth 0.5.</summary>
    private const double LeastGain = 1e-4;

    /// <summary>Fits counts by state and outcome. A state has a base-6 digit for each qubit, which starts with the given polarization.</summary>
    public static Matrix<Complex>[] Fit(double[][] counts, double[] polarizations)
    {
        var size = 1 << polarizations.Length;
        var maps = Array.ConvertAll(polarizations, s => Matrix<double>.Build.Dense(6, 4, (state, pauli) => pauli == 0
                    ? 0.5
                : pauli == state / 2 + 1 ? (0.5 - state % 2) * s
                : 0));
        var states = new ProductMeasurement(maps);
        var byOutcome = Enumerable
            .Range(0, size)
            .Select(outcome => Array.ConvertAll(counts, state => state[outcome]))
            .ToArray();

        // The start is the linear estimate with its eigenvalues lifted off zero, where the iteration could not leave them.
        var (linear, floor) = (
            new ProductMeasurement(Array.ConvertAll(maps, map => map.PseudoInverse())),
            0.1 / Math.Sqrt(byOutcome.Sum(outcome => outcome.Sum()))
        );
        var elements = Completed(
            Array.ConvertAll(byOutcome, outcome =>
                Hermitian.Map(
                    Hermitian.FromPauli(linear.Apply([.. outcome.Zip(counts, (count, state) => count / state.Sum())])),
                    value => Math.Max(value, floor)
                )
            )
        );
        for (var (iteration, before) = (0, double.NegativeInfinity); iteration < MostIterations; iteration++)
        {
            var (likelihood, next) = (0.0, new Matrix<Complex>[size]);
            for (var outcome = 0; outcome < size; outcome++)
            {
                var ratios = states.Apply(Hermitian.ToPauli(elements[outcome]));
                for (var state = 0; state < ratios.Length; state++)
                {
                    var (count, probability) = (byOutcome[outcome][state], Math.Max(ratios[state], 1e-15));
                    likelihood += count * Math.Log(probability);
                    ratios[state] = count / probability;
                }

                var pull = Hermitian.FromPauli(states.ApplyTransposed(ratios));
                next[outcome] = pull * elements[outcome] * pull;
            }

            if (likelihood - before < LeastGain)
                break;
            (elements, before) = (Completed(next), likelihood);
        }

        return elements;
    }

    /// <summary>The most that the off-diagonal parts can change an outcome's probability.</summary>
    public static double NonClassical(Matrix<Complex>[] elements) =>
        elements.Max(element =>
            Hermitian.Norm(element - Matrix<Complex>.Build.DenseOfDiagonalVector(element.Diagonal()))
        );

    /// <summary>The most that an outcome's probability differs from what independent detectors with the same one-qubit POVMs would give.</summary>
    public static double Crosstalk(Matrix<Complex>[] elements)
    {
        var (size, traces) = (elements.Length, Array.ConvertAll(elements, Hermitian.ToPauli));
        Matrix<Complex> Alone(int bit, int value) =>
            Hermitian.FromPauli([
                .. Enumerable
                    .Range(0, 4)
                    .Select(pauli =>
                        traces
                            .Where((_, outcome) => (outcome >> bit & 1) == value)
                            .Sum(trace => trace[pauli << 2 * bit])
                        * 2
                        / size
                    ),
            ]);
        return elements
            .Select(
                (element, outcome) =>
                    Hermitian.Norm(
                        element
                            - Enumerable
                                .Range(0, int.Log2(size))
                                .Select(bit => Alone(bit, outcome >> bit & 1))
                                .Aggregate((lower, higher) => higher.KroneckerProduct(lower))
                    )
            )
            .Max();
    }

    /// <summary>Rescales positive matrices to sum to the identity.</summary>
    private static Matrix<Complex>[] Completed(Matrix<Complex>[] elements)
    {
        var scale = Hermitian.Map(elements.Aggregate((sum, element) => sum + element), value => 1 / Math.Sqrt(value));
        return Array.ConvertAll(elements, element => scale * element * scale);
    }
}
