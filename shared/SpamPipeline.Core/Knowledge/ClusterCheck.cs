using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Checks the clusters of a calibration that came from outside, and fills in what follows from them.</summary>
internal static class ClusterCheck
{
    /// <summary>Probabilities that were rounded for printing miss a sum of 1 by up to this.</summary>
    private const double SumTolerance = 5e-3;

    /// <summary>A sum this near to 1 is left alone, so that a second import changes no digit.</summary>
    private const double ExactSum = 1e-12;

    public static Calibration Complete(Calibration calibration)
    {
        Require.NoNulls(calibration.Clusters, "clusters");
        Require.NoNulls(calibration.ClusterSearches, "clusterSearches");
        foreach (var search in calibration.ClusterSearches ?? [])
            Require.Within("clusterSearches", () => Check(search));

        var clusters = calibration.Clusters?.Select(Complete).ToList();
        CheckMembers(clusters ?? [], calibration.Qubits);
        return calibration with { Clusters = clusters };
    }

    private static void Check(ClusterSearch search)
    {
        QubitGroups.Check(search.Qubits, Limits.DeviceQubits);
        Require.That(search is not ({ Strings: < 1 } or { Shots: < 1 }), "strings and shots must be positive.");
        Require.That(search.UntestedPairs is null or > 0, "untestedPairs must be positive, or left out.");
        Require.Rate(search.Detectable ?? 0, "detectable");
    }

    private static void CheckMembers(List<ReadoutCluster> clusters, IReadOnlyList<QubitCalibration> qubits)
    {
        var listed = qubits.Select(qubit => qubit.Qubit).ToHashSet();
        var seen = new HashSet<int>();
        foreach (var qubit in clusters.SelectMany(cluster => cluster.Qubits))
        {
            Require.That(listed.Contains(qubit), $"Qubit {qubit} is in a cluster but not among the qubits; add it.");
            var isNew = seen.Add(qubit);
            Require.That(isNew, $"Qubit {qubit} is in two clusters; join them, or keep one.");
        }
    }

    private static ReadoutCluster Complete(ReadoutCluster cluster)
    {
        Require.Within($"The cluster [{Require.List(cluster.Qubits)}]", () => Check(cluster));
        var matrix = Normalized(cluster.Matrix);
        var fromShots = cluster.Shots is { } shots ? AssignmentMatrix.StdErrors(matrix, shots) : null;
        return cluster with
        {
            Matrix = matrix,
            StdErrors = cluster.StdErrors ?? fromShots,
            Strength = cluster.Strength ?? AssignmentMatrix.Strength(matrix, cluster.Shots),
        };
    }

    private static void Check(ReadoutCluster cluster)
    {
        QubitGroups.Check(cluster.Qubits, ReadoutCluster.MostQubits);
        Require.That(cluster.Qubits.Count > 1, "it needs two or three qubits; give one qubit's errors under qubits.");
        var size = 1 << cluster.Qubits.Count;
        CheckSquare(cluster.Matrix, size, "matrix");
        CheckSquare(cluster.StdErrors ?? cluster.Matrix, size, "stdErrors");
        foreach (var (state, sum) in ColumnSums(cluster.Matrix).Index())
        {
            Require.That(
                Math.Abs(sum - 1) < SumTolerance,
                $"column {state} of its matrix sums to {sum:G4}. Index it [read][prepared], so that each sums to 1."
            );
        }

        Require.That(
            cluster.Shots is null || (cluster.Shots.Count == size && cluster.Shots.All(shots => shots > 0)),
            $"its shots must be {size} positive numbers, one for each prepared state."
        );
        Require.Rate(cluster.Strength?.Value ?? 0, "its strength");
        Require.Rate(cluster.FitProbability ?? 1, "its fitProbability");
    }

    private static void CheckSquare(double[][] rows, int size, string name)
    {
        var isSquare = rows.Length == size && rows.All(row => row?.Length == size);
        Require.That(isSquare, $"its {name} must have {size} rows of {size} numbers.");
        foreach (var entry in rows.SelectMany(row => row))
            Require.Rate(entry, $"an entry of its {name}");
    }

    private static double[] ColumnSums(double[][] matrix) =>
        [.. Enumerable.Range(0, matrix.Length).Select(state => matrix.Sum(row => row[state]))];

    private static double[][] Normalized(double[][] matrix)
    {
        var sums = Array.ConvertAll(ColumnSums(matrix), sum => Math.Abs(sum - 1) < ExactSum ? 1 : sum);
        return Array.ConvertAll(matrix, row => row.Select((entry, state) => entry / sums[state]).ToArray());
    }
}
