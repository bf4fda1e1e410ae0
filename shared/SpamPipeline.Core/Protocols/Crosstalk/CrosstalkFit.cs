using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Crosstalk;

/// <summary>Fits counts by prepared state: each qubit's own errors, and the clusters among them.</summary>
internal static class CrosstalkFit
{
    public const int MostQubits = 1024;

    /// <summary>Bounds the search's time, which grows as the runs times the square of the qubits.</summary>
    private const long MostWork = 256L * MostQubits * MostQubits;

    /// <summary>With fewer errors in a run, their scatter does not follow χ².</summary>
    private const double LeastErrorsOfARun = 5;

    /// <summary>A pair must be seen in all its states.</summary>
    private const int LeastStates = 4;

    /// <summary>The qubits, in the order of their bits. It has no search if the runs allow none.</summary>
    public static Calibration Of(IReadOnlyList<int> qubits, IReadOnlyList<PreparedRun> runs)
    {
        var tally = new ErrorTally(runs);
        var own = new Calibration { Qubits = [.. qubits.Select((qubit, bit) => tally.Qubit(qubit, bit))] };
        int[] living = [.. Enumerable.Range(0, qubits.Count).Where(bit => IsAlive(own.Qubits[bit]))];
        if (living.Length < 2 || tally.DistinctStates < LeastStates || IsTooLarge(qubits.Count, runs.Count))
            return own;

        var merge = new ClusterMerge(tally, living);
        var untested = merge.Pairs().Count(pair => !tally.PreparesEveryState(pair));
        if (untested == merge.Pairs().Count())
            return own;

        var steadiness = living.ToDictionary(bit => bit, bit => Steadiness(tally, bit, merge.ClusterOf(bit)));
        ReadoutCluster Fitted(int[] bits) =>
            Cluster(tally, [.. bits.OrderBy(bit => qubits[bit])], qubits) with
            {
                FitProbability = Significance.OfWorst([.. bits.Select(bit => steadiness[bit])]),
            };
        int[]? Named(IEnumerable<int> bits) =>
            bits.Select(bit => qubits[bit]).Order().ToArray() is [_, ..] named ? named : null;

        var clusters = merge.Clusters.Select(Fitted).OrderBy(cluster => cluster.Qubits[0]).ToList();
        var search = new ClusterSearch
        {
            Qubits = [.. qubits.Order()],
            Strings = tally.DistinctStates,
            Shots = runs.Sum(run => run.Counts.Shots),
            Detectable = merge.Detectable(),
            UntestedPairs = untested == 0 ? null : untested,
            LeftOut = Named(merge.LeftOut),
            Unsteady = Named(living.Where(bit => Significance.Rejects(steadiness[bit], living.Length))),
        };
        return own with { Clusters = clusters.Count == 0 ? null : clusters, ClusterSearches = [search] };
    }

    public static bool IsTooLarge(int qubits, int runs) =>
        qubits > MostQubits || (long)qubits * qubits * runs > MostWork;

    private static bool IsAlive(QubitCalibration qubit) => qubit.MarkedIfDead().Status != QubitStatus.Dead;

    private static ReadoutCluster Cluster(ErrorTally tally, int[] bits, IReadOnlyList<int> qubits)
    {
        var shots = new long[1 << bits.Length];
        var seen = Array.ConvertAll(shots, _ => new double[shots.Length]);
        foreach (var run in tally.Runs)
        {
            var state = run.StateOf(bits);
            shots[state] += run.Counts.Shots;
            AddColumn(run.Counts.Outcomes, bits, seen, state);
        }

        var matrix = Array.ConvertAll(seen, row => row.Zip(shots, (count, all) => Math.Min(1, count / all)).ToArray());
        return new ReadoutCluster
        {
            Qubits = [.. bits.Select(bit => qubits[bit])],
            Matrix = matrix,
            Shots = shots,
            StdErrors = AssignmentMatrix.StdErrors(matrix, shots),
            Strength = AssignmentMatrix.Strength(matrix, shots),
        };
    }

    private static void AddColumn(Outcomes outcomes, int[] bits, double[][] seen, int state)
    {
        for (var index = 0; index < outcomes.Count; index++)
            seen[PreparedRun.Pick(outcomes[index], bits)][state] += outcomes.Weights[index];
    }

    /// <summary>The chance of so much scatter in a bit's errors, among runs that set its cluster alike.</summary>
    private static double Steadiness(ErrorTally tally, int bit, int[] cluster)
    {
        var pools = Array.FindAll(tally.ByState(bit, cluster), pool => pool.Errors >= LeastErrorsOfARun * pool.Runs);
        var freedom = pools.Sum(pool => pool.Freedom);
        var chiSquared = pools.Sum(pool => pool.Scatter / pool.ShotVariance);
        return freedom == 0 ? 1 : Significance.OfChiSquared(chiSquared, freedom);
    }
}
