using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>The qubits that a measured group has in common with a circuit.</summary>
/// <param name="Group">The group's model.</param>
/// <param name="Bits">Where those qubits are in the circuit's outcomes, in rising order.</param>
/// <param name="Places">Where the same qubits are in the group.</param>
internal sealed record GroupPart(GroupNoise Group, int[] Bits, int[] Places)
{
    public static GroupPart Of(GroupNoise group, List<int> qubits)
    {
        var members = group.Qubits.ToList();
        int[] bits = [.. members.Select(qubit => qubits.IndexOf(qubit)).Where(bit => bit >= 0).Order()];
        var places = Array.ConvertAll(bits, bit => members.IndexOf(qubits[bit]));
        return new GroupPart(group, bits, places);
    }
}

/// <summary>Chooses the measured groups whose models describe a circuit's qubits.</summary>
internal static class GroupCover
{
    /// <summary>
    /// Covers the qubits with measured groups that overlap like a tree: the newest and largest first, then those that
    /// touch them.
    /// </summary>
    public static List<GroupPart> Tree(Calibration calibration, IReadOnlyList<int> qubits)
    {
        var candidates = Candidates(calibration, qubits);
        var chosen = new List<GroupPart>();
        var covered = new HashSet<int>();
        while (covered.Count < qubits.Count)
        {
            var next = candidates
                .Where(part => AddsBits(part) && KeepsTree(part))
                .OrderByDescending(part => part.Group.MeasuredAt)
                .ThenByDescending(Touches)
                .FirstOrDefault();
            Require.That(
                next is not null,
                $"Qubit {Require.List(Uncovered())} has no pauli model. Run a sweep with the pauli protocol."
            );
            chosen.Add(next);
            covered.UnionWith(next.Bits);
        }

        return chosen;

        bool AddsBits(GroupPart part) => !covered.IsSupersetOf(part.Bits);
        bool Touches(GroupPart part) => covered.Overlaps(part.Bits);
        bool KeepsTree(GroupPart part) => !Touches(part) || chosen.Any(parent => HoldsOverlap(parent, part));
        bool HoldsOverlap(GroupPart parent, GroupPart part) =>
            part.Bits.Where(covered.Contains).All(parent.Bits.Contains);
        IEnumerable<int> Uncovered() => qubits.Where((_, bit) => !covered.Contains(bit));
    }

    /// <summary>The newest group that holds all the qubits and has SPAM factors for each input.</summary>
    public static GroupPart WithEveryInput(Calibration calibration, IReadOnlyList<int> qubits)
    {
        var whole = Candidates(calibration, qubits)
            .Find(part => part.Bits.Length == qubits.Count && part.Group.InputSpamFactors is not null);
        Require.That(
            whole is not null,
            $"Input-specific SPAM needs [{Require.List(qubits)}] in one measured group "
                + $"of up to {CliffordCircuits.LargestWithInputs}. Name it in the sweep's groups."
        );
        return whole;
    }

    private static List<GroupPart> Candidates(Calibration calibration, IReadOnlyList<int> qubits)
    {
        var qubitsByBit = qubits.ToList();
        var groups = calibration.Pauli ?? [];
        return groups
            .Where(group => group.Qubits.Any(qubitsByBit.Contains))
            .Select(group => GroupPart.Of(group, qubitsByBit))
            .OrderByDescending(part => part.Group.MeasuredAt)
            .ThenByDescending(part => part.Bits.Length)
            .ToList();
    }
}
