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

    /// <summary>Keeps a logarithm and a quotient finite.</summary>
    private const double LeastProbability = 1e-15;

    /// <summary>The least eigenvalue to start from, as a share of the shot noise.</summary>
    private const double StartingFloor = 0.1;

    /// <summary>
    /// Fits counts by state and outcome. A state is a product of <see cref="PauliState"/>s, made from qubits that start
    /// with the given polarizations.
    /// </summary>
    public static Matrix<Complex>[] Fit(double[][] counts, double[] polarizations)
    {
        var outcomes = 1 << polarizations.Length;
        var maps = Array.ConvertAll(polarizations, StateMap);
        var states = new ProductMeasurement(maps);
        var byOutcome = Enumerable.Range(0, outcomes).Select(outcome => Column(counts, outcome)).ToArray();

        var elements = Start(maps, byOutcome, shots: Array.ConvertAll(counts, state => state.Sum()));
        var before = double.NegativeInfinity;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            Cancellation.Check();
            var (logLikelihood, next) = Step(states, elements, byOutcome);
            if (logLikelihood - before < LeastGain)
                break;
            elements = Completed(next);
            before = logLikelihood;
        }

        return elements;
    }

    private static double[] Column(double[][] counts, int outcome) => Array.ConvertAll(counts, state => state[outcome]);

    /// <summary>From a one-qubit element's Pauli coordinates to its probability in each of the six states.</summary>
    private static Matrix<double> StateMap(double polarization)
    {
        double Entry(int state, int pauli) => new PauliState(state).Coefficient(pauli, polarization);
        return Matrix<double>.Build.Dense(PauliState.Count, PauliIndex.PerQubit, Entry);
    }

    /// <summary>
    /// The linear estimate with its eigenvalues lifted off zero, where the iteration could not leave them.
    /// </summary>
    private static Matrix<Complex>[] Start(Matrix<double>[] maps, double[][] byOutcome, double[] shots)
    {
        var inverse = new ProductMeasurement(Array.ConvertAll(maps, map => map.PseudoInverse()));
        var floor = StartingFloor / Math.Sqrt(byOutcome.Sum(counts => counts.Sum()));
        Matrix<Complex> Element(double[] counts)
        {
            double[] frequencies = [.. counts.Select((count, state) => count / shots[state])];
            var linear = Hermitian.FromPauli(inverse.Apply(frequencies));
            return Hermitian.Map(linear, eigenvalue => Math.Max(eigenvalue, floor));
        }

        return Completed(Array.ConvertAll(byOutcome, Element));
    }

    /// <summary>
    /// The elements' log-likelihood, and R·Π·R for each element Π, where R = Σ (count / probability) · state.
    /// </summary>
    private static (double LogLikelihood, Matrix<Complex>[] Next) Step(
        ProductMeasurement states,
        Matrix<Complex>[] elements,
        double[][] byOutcome
    )
    {
        var logLikelihood = 0.0;
        var next = new Matrix<Complex>[elements.Length];
        for (var outcome = 0; outcome < elements.Length; outcome++)
        {
            // Each probability is replaced by its ratio, to save an array.
            var ratios = states.Apply(Hermitian.ToPauli(elements[outcome]));
            for (var state = 0; state < ratios.Length; state++)
            {
                var count = byOutcome[outcome][state];
                var probability = Math.Max(ratios[state], LeastProbability);
                logLikelihood += count * Math.Log(probability);
                ratios[state] = count / probability;
            }

            var pull = Hermitian.FromPauli(states.ApplyTransposed(ratios));
            next[outcome] = pull * elements[outcome] * pull;
        }

        return (logLikelihood, next);
    }

    /// <summary>Rescales positive matrices to sum to the identity.</summary>
    private static Matrix<Complex>[] Completed(Matrix<Complex>[] elements)
    {
        var scale = Hermitian.Map(elements.Aggregate((sum, element) => sum + element), value => 1 / Math.Sqrt(value));
        return Array.ConvertAll(elements, element => scale * element * scale);
    }
}
