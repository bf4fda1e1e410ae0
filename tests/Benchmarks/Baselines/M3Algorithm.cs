using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double.Solvers;
using MathNet.Numerics.LinearAlgebra.Solvers;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace SpamPipeline.Testing;

/// <summary>
/// M3 as Nation et al. describe it (PRX Quantum 2, 040326): the forward matrix on the observed outcomes within three
/// bits of each other, its columns normalized, solved by a diagonally preconditioned Krylov method.
/// </summary>
internal static class M3Algorithm
{
    public static double[] Quasi(PackedWorkload work)
    {
        var (error0, error1, outcomes) = (work.Source.Error0, work.Source.Error1, work.Outcomes);
        double[] ratios =
        [
            .. work.Source.Qubits.SelectMany(bit =>
                new[] { error0[bit] / (1 - error0[bit]), error1[bit] / (1 - error1[bit]) }
            ),
        ];
        var rows = new List<(int Column, double Value)>[outcomes.Length];
        Parallel.For(0, rows.Length, read =>
        {
            var (own, row) = (outcomes[read], rows[read] = []);
            for (var prepared = 0; prepared < outcomes.Length; prepared++)
            {
                if (PackedWorkload.Distance(own, outcomes[prepared]) <= 3)
                    row.Add((prepared, PackedWorkload.Ratios(outcomes[prepared], own, ratios)));
            }
        });

        var (sums, starts) = (new double[rows.Length], new int[rows.Length + 1]);
        foreach (var (index, row) in rows.Index())
        {
            row.ForEach(entry => sums[entry.Column] += entry.Value);
            starts[index + 1] = starts[index] + row.Count;
        }

        var entries = rows.SelectMany(row => row);
        var matrix = Matrix<double>.Build.Sparse(
            SparseCompressedRowMatrixStorage<double>.OfCompressedSparseRowFormat(
                rows.Length,
                rows.Length,
                starts[^1],
                starts,
                [.. entries.Select(entry => entry.Column)],
                [.. entries.Select(entry => entry.Value / sums[entry.Column])]
            )
        );
        var stop = new Iterator<double>(
            new IterationCountStopCriterion<double>(100),
            new ResidualStopCriterion<double>(1e-6)
        );
        return matrix
            .SolveIterative(
                Vector<double>.Build.Dense(work.Frequencies),
                new BiCgStab(),
                stop,
                new DiagonalPreconditioner()
            )
            .ToArray();
    }
}
