using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>
/// One group's circuit within a device-wide one, by their places in the plan and in the group's list.
/// </summary>
internal sealed record PackedPart(int Group, int Circuit);

/// <summary>The same setting on all the groups of a round, side by side.</summary>
internal sealed record PackedCircuit(string Id, long Shots, IReadOnlyList<PackedPart> Parts);

/// <summary>What a backend accepts in one job.</summary>
internal sealed record JobLimits(long Executions = long.MaxValue, bool EqualShots = false);

/// <summary>Packs groups' circuits into device-wide circuits, and those into jobs.</summary>
internal static class Packing
{
    /// <summary>Settings take turns, so that a slow drift during the job touches them all alike.</summary>
    public static IReadOnlyList<PackedCircuit> Circuits(
        IReadOnlyList<PlannedGroup> groups,
        Func<int, IReadOnlyList<GroupCircuit>> circuitsOf
    )
    {
        var parts = groups.SelectMany((group, index) => Slotted(index, group.Round, circuitsOf(index)));
        var slots = parts
            .GroupBy(part => part.Slot, part => part.Part)
            .OrderBy(slot => slot.Key.Round)
            .ThenBy(slot => slot.Key.Twirl);
        return [.. slots.Select((slot, index) => new PackedCircuit(CircuitId(index), slot.Key.Shots, [.. slot]))];
    }

    public static IReadOnlyList<IReadOnlyList<PackedCircuit>> Jobs(
        IReadOnlyList<PackedCircuit> circuits,
        JobLimits limits
    )
    {
        var jobs = new List<List<PackedCircuit>>();
        foreach (var alike in circuits.GroupBy(circuit => limits.EqualShots ? circuit.Shots : 0))
        {
            long room = 0;
            foreach (var circuit in alike)
            {
                Require.That(
                    circuit.Shots <= limits.Executions,
                    $"A circuit would need {circuit.Shots:N0} shots, and a job holds {limits.Executions:N0}. "
                        + $"Ask for fewer shots."
                );
                if (circuit.Shots > room)
                {
                    jobs.Add([]);
                    room = limits.Executions;
                }

                jobs[^1].Add(circuit);
                room -= circuit.Shots;
            }
        }

        return jobs;
    }

    /// <summary>The counts of each part, from a result that is either whole or already in those parts.</summary>
    public static IReadOnlyList<Counts> Split(IReadOnlyList<Counts> result, IReadOnlyList<int> widths)
    {
        if (result.Count == widths.Count)
            return result;
        var parts = new List<Counts>();
        var first = 0;
        foreach (var width in widths)
        {
            parts.Add(result.Single().Marginal([.. Enumerable.Range(first, width)]));
            first += width;
        }

        return parts;
    }

    private static string CircuitId(int index) => FormattableString.Invariant($"c{index:D4}");

    private static IEnumerable<SlottedPart> Slotted(int group, int round, IReadOnlyList<GroupCircuit> circuits)
    {
        var settings = Enumerable
            .Range(0, circuits.Count)
            .GroupBy(index => (circuits[index].Setting, circuits[index].Shots));
        foreach (var setting in settings)
        {
            foreach (var (twirl, circuit) in setting.Index())
            {
                var slot = new Slot(round, twirl, setting.Key.Setting, setting.Key.Shots);
                yield return new SlottedPart(slot, new PackedPart(group, circuit));
            }
        }
    }

    /// <summary>What parts must share to run side by side. The twirl counts a setting's circuits from 0.</summary>
    private readonly record struct Slot(int Round, int Twirl, string Setting, long Shots);

    private readonly record struct SlottedPart(Slot Slot, PackedPart Part);
}
