using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Protocols.Crosstalk;
using static System.FormattableString;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Fits a file's counts by prepared state, or its joint matrix, as the crosstalk protocol does.</summary>
internal static class PreparedFit
{
    /// <summary>A product that was printed to four decimals stays within this of one.</summary>
    private const double ProductTolerance = 2e-4;

    /// <summary>So many states give every qubit's two errors. More are run to find crosstalk.</summary>
    private const int StatesOfAProduct = 2;

    /// <summary>A matrix without shots is taken as exact.</summary>
    private const long ExactShots = Limits.Shots;

    /// <summary>A qubit whose value changes so seldom from run to run was not shuffled.</summary>
    private const int MostOrderedChanges = 3;

    public static Calibration Of(PreparedStates states, ReadingNotes notes)
    {
        var fit = CrosstalkFit.Of(states.Qubits, states.Runs);
        var distinct = PreparedRun.DistinctStates(states.Runs);
        if (fit.ClusterSearches is null && distinct > StatesOfAProduct)
        {
            var cause = CrosstalkFit.IsTooLarge(states.Qubits.Count, states.Runs.Count)
                ? "the qubits and runs are too many to search"
                : "no two working qubits are prepared in all four of their states";
            notes.Loss(
                $"The calibration's {distinct} prepared states were pooled into each qubit's own two errors. "
                    + $"Any correlations between qubits are not kept, since {cause}."
            );
        }

        NoteIfDriftMayPass(fit, states, notes);
        return Warned(fit);
    }

    public static Calibration Of(JointMatrix matrix, ReadingNotes notes)
    {
        Require.That(notes.Shots is null or > 0, $"shots is {notes.Shots}; it must be at least 1.");
        var runs = matrix.Entries.Select((_, state) => Column(matrix, state, notes.Shots ?? ExactShots));
        var fit = CrosstalkFit.Of(matrix.Qubits, [.. runs]);
        if (notes.Shots is null)
        {
            fit = WithoutShots(fit);
            NoteIfNoiseMayPass(fit, notes);
        }

        // Each column has the same shots, and the reader gives the qubits the errors of one.
        fit = fit with { Qubits = [.. matrix.Qubits.Select((qubit, bit) => OwnErrors(matrix, qubit, bit))] };
        var distance = DistanceFromFit(matrix, fit);
        if (distance > ProductTolerance)
        {
            notes.Loss(
                "The calibration's matrix is not a product of its qubits' and clusters' errors: "
                    + Invariant($"an entry differs from that by {distance:G2}. The remaining correlations are not ")
                    + "kept, being weak, within the noise, or among more than three qubits."
            );
        }

        return Warned(fit);
    }

    private static Calibration Warned(Calibration fit)
    {
        List<Warning> warnings = [.. SearchWarnings.Of(fit)];
        return fit with { Warnings = warnings.Count == 0 ? null : warnings };
    }

    /// <summary>The search tells drift from crosstalk only among many runs in a random order.</summary>
    private static void NoteIfDriftMayPass(Calibration fit, PreparedStates states, ReadingNotes notes)
    {
        int Changes(int bit) =>
            states.Runs.Zip(states.Runs.Skip(1), (a, b) => a.StateOf([bit]) ^ b.StateOf([bit])).Sum();
        var areFew = states.Runs.Count < StateShift.LeastRunsForScatter;
        var ordered = states.Qubits.Where((_, bit) => areFew || Changes(bit) <= MostOrderedChanges).ToHashSet();
        var doubtful = (fit.Clusters ?? []).Where(cluster => cluster.Qubits.Any(ordered.Contains)).ToList();
        if (doubtful.Count == 0)
            return;
        var warning = WarningCode.WeakSearch.Saying(
            $"Qubit {Require.List(doubtful.SelectMany(cluster => cluster.Qubits))} was clustered from runs that are "
                + "few or in order, where drift can pass for crosstalk. Prepare 128 strings in a random order."
        );
        notes.Warnings.Add(warning);
    }

    private static void NoteIfNoiseMayPass(Calibration fit, ReadingNotes notes)
    {
        if (fit.Clusters is not { } clusters)
            return;
        var warning = WarningCode.WeakSearch.Saying(
            $"Qubit {Require.List(clusters.SelectMany(cluster => cluster.Qubits))} was clustered from a matrix that "
                + "is taken as exact, where shot noise can pass for crosstalk. Give the shots of each prepared state."
        );
        notes.Warnings.Add(warning);
    }

    private static PreparedRun Column(JointMatrix matrix, int state, long shots)
    {
        ulong[] readings = [.. matrix.Entries.Select((_, read) => (ulong)read)];
        var column = Array.ConvertAll(matrix.Entries, row => row[state]);
        var outcomes = new Outcomes(matrix.Qubits.Count, readings, column);
        return new PreparedRun([(ulong)state], new Counts(outcomes, shots: shots));
    }

    private static Calibration WithoutShots(Calibration fit)
    {
        static ReadoutCluster Bare(ReadoutCluster cluster) =>
            new() { Qubits = cluster.Qubits, Matrix = cluster.Matrix };
        static ClusterSearch Unrated(ClusterSearch search) =>
            search with
            {
                Shots = null,
                Detectable = null,
                Unsteady = null,
            };
        return fit with
        {
            Clusters = fit.Clusters?.Select(Bare).ToList(),
            ClusterSearches = fit.ClusterSearches?.Select(Unrated).ToList(),
        };
    }

    private static QubitCalibration OwnErrors(JointMatrix matrix, int qubit, int bit)
    {
        Estimate Error(int prepared) => new(AssignmentMatrix.Error(matrix.Entries, bit, prepared));
        return new ReportedQubit(qubit, Error(0), Error(1)).ToCalibration();
    }

    private static double DistanceFromFit(JointMatrix matrix, Calibration fit)
    {
        var factors = Factors(matrix.Qubits.ToList(), fit).ToList();
        double Fitted(int read, int prepared)
        {
            var probability = 1.0;
            foreach (var (bits, entries) in factors)
            {
                probability *= entries[PreparedRun.Pick([(ulong)read], bits)][
                    PreparedRun.Pick([(ulong)prepared], bits)
                ];
            }

            return probability;
        }

        var states = Enumerable.Range(0, matrix.Entries.Length);
        return states.Max(read => states.Max(state => Math.Abs(matrix.Entries[read][state] - Fitted(read, state))));
    }

    /// <summary>The matrix of each cluster and of each qubit outside them, with its bits.</summary>
    private static IEnumerable<(int[] Bits, double[][] Entries)> Factors(List<int> qubits, Calibration fit)
    {
        var clusters = fit.Clusters ?? [];
        foreach (var cluster in clusters)
            yield return ([.. cluster.Qubits.Select(qubit => qubits.IndexOf(qubit))], cluster.Matrix);
        foreach (var alone in fit.Qubits.ExceptBy(clusters.SelectMany(each => each.Qubits), qubit => qubit.Qubit))
        {
            var (error0, error1) = (alone.Spam0!.Value, alone.Spam1!.Value);
            yield return (
                [qubits.IndexOf(alone.Qubit)],
                [
                    [1 - error0, error1],
                    [error0, 1 - error1],
                ]
            );
        }
    }
}
