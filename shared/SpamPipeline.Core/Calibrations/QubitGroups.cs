namespace SpamPipeline.Core.Calibrations;

/// <summary>What the results that belong to a group of qubits have in common.</summary>
internal static class QubitGroups
{
    public static void Check(IReadOnlyList<int> qubits, int largest)
    {
        var sizeFits = qubits.Count >= 1 && qubits.Count <= largest;
        var allDifferent = qubits.Distinct().Count() == qubits.Count;
        Require.That(
            sizeFits && allDifferent && qubits.All(qubit => qubit >= 0),
            $"The group [{Require.List(qubits)}] must have up to {largest} different qubits."
        );
    }

    /// <summary>Results by group: the fresh ones, and the earlier ones for other sets of qubits.</summary>
    public static IReadOnlyList<T>? Merge<T>(
        IReadOnlyList<T>? fresh,
        IReadOnlyList<T>? earlier,
        Func<T, IReadOnlyList<int>> qubits
    )
    {
        if (earlier is null)
            return fresh;
        var freshFirst = (fresh ?? []).Concat(earlier);
        return [.. freshFirst.DistinctBy(group => qubits(group).ToHashSet(), HashSet<int>.CreateSetComparer())];
    }
}
