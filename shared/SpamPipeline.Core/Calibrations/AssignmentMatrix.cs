using System.Numerics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Calibrations;

/// <summary>What follows from a few qubits' matrix, indexed [read][prepared], with bit 0 the lowest.</summary>
internal static class AssignmentMatrix
{
    /// <summary>How often one bit is misread, averaged over the states in which the others are prepared.</summary>
    public static double Error(double[][] matrix, int bit, int prepared)
    {
        var sum = 0.0;
        for (var read = 0; read < matrix.Length; read++)
        {
            for (var state = 0; state < matrix.Length; state++)
            {
                if (IndexDigits.Bit(state, bit) == prepared && IndexDigits.Bit(read, bit) != prepared)
                    sum += matrix[read][state];
            }
        }

        return Math.Min(1, sum / (matrix.Length / 2));
    }

    /// <summary>The readings that have a bit wrong, after one state.</summary>
    public static IEnumerable<int> Misreads(double[][] matrix, int bit, int state) =>
        Enumerable.Range(0, matrix.Length).Where(read => IndexDigits.IsSet(read ^ state, bit));

    /// <summary>How often one bit is misread when the others are in the state that favours it most.</summary>
    public static double LeastError(double[][] matrix, int bit, int prepared) =>
        Enumerable
            .Range(0, matrix.Length)
            .Where(state => IndexDigits.Bit(state, bit) == prepared)
            .Min(state => Misreads(matrix, bit, state).Sum(read => matrix[read][state]));

    /// <summary>The matrix of independent qubits that have the same errors of their own.</summary>
    public static double[][] Product(double[][] matrix)
    {
        var product = Array.ConvertAll(matrix, row => Array.ConvertAll(row, _ => 1.0));
        for (var bit = 0; bit < BitOperations.Log2((uint)matrix.Length); bit++)
        {
            double[] errors = [Error(matrix, bit, 0), Error(matrix, bit, 1)];
            for (var read = 0; read < matrix.Length; read++)
            {
                for (var state = 0; state < matrix.Length; state++)
                {
                    var error = errors[IndexDigits.Bit(state, bit)];
                    product[read][state] *= IndexDigits.Bit(read ^ state, bit) == 1 ? error : 1 - error;
                }
            }
        }

        return product;
    }

    /// <summary>Each column's total-variation distance from that of <see cref="Product"/>.</summary>
    public static double[] Distances(double[][] matrix)
    {
        var product = Product(matrix);
        var states = Enumerable.Range(0, matrix.Length);
        return
        [
            .. states.Select(state => states.Sum(read => Math.Abs(matrix[read][state] - product[read][state])) / 2),
        ];
    }

    /// <summary>The largest of the <see cref="Distances"/>, with its error if each column's shots are known.</summary>
    public static Estimate Strength(double[][] matrix, IReadOnlyList<long>? shots)
    {
        var distances = Distances(matrix);
        var strength = distances.Max();
        if (shots is null)
            return new Estimate(strength);

        var worst = Array.IndexOf(distances, strength);
        var variance = shots.Select((count, state) => VarianceOfOneShot(matrix, worst, state) / count).Sum();
        return new Estimate(strength, Math.Sqrt(variance));
    }

    public static double[][] StdErrors(double[][] matrix, IReadOnlyList<long> shots) =>
        Array.ConvertAll(matrix, row =>
            row.Select((rate, state) => Estimate.OfRate(rate, shots[state]).StdError!.Value).ToArray()
        );

    /// <summary>What one shot of a state adds to the variance of a column's distance (the delta method).</summary>
    private static double VarianceOfOneShot(double[][] matrix, int column, int state)
    {
        const double Step = 1e-7;
        var before = Distances(matrix)[column];
        var variance = 0.0;
        for (var read = 0; read < matrix.Length; read++)
        {
            var moved = Array.ConvertAll(matrix, row => row.ToArray());
            foreach (var row in moved)
                row[state] *= 1 - Step;
            moved[read][state] += Step;
            var slope = (Distances(moved)[column] - before) / Step;
            variance += matrix[read][state] * slope * slope;
        }

        return variance;
    }
}
