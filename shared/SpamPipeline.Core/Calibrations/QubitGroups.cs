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

    public static bool AreSame(IReadOnlyList<int> first, IReadOnlyList<int> second) =>
        first.Count == second.Count && first.All(second.Contains);
}
