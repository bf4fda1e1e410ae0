namespace SpamPipeline.Core.Calibrations;

/// <summary>What the results that belong to a group of qubits have in common.</summary>
internal static class QubitGroups
{
    public static void Check(IReadOnlyList<int> qubits, int largest) =>
        Require.That(
            qubits.Count >= 1
                && qubits.Count <= largest
                && qubits.Where(qubit => qubit >= 0).Distinct().Count() == qubits.Count,
            $"The group [{Require.List(qubits)}] must have up to {largest} different qubits."
        );

    /// <summary>Results by group: the fresh ones, and the earlier ones for other sets of qubits.</summary>
    public static IReadOnlyList<T>? Merge<T>(
        IReadOnlyList<T>? fresh,
        IReadOnlyList<T>? earlier,
        Func<T, IReadOnlyList<int>> qubits
    ) =>
        earlier is null
            ? fresh
            : [.. (fresh ?? []).Concat(earlier).DistinctBy(group => string.Join(',', qubits(group).Order()))];
}
