using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Turns the counts of device-wide circuits into each group's observations.</summary>
internal sealed class CountsSplitter(SweepStore sweeps, SweepPlan plan, CircuitLoader loader)
{
    /// <summary>Stores the counts of each group whose circuits all ran.</summary>
    public async Task StoreByGroupAsync(IReadOnlyList<PackedCircuit> packed)
    {
        var groups = await loader.LoadGroupsOfAsync(packed);
        var countsByPart = await SplitAsync(packed);
        foreach (var (group, circuits) in groups)
        {
            if (Observations(group, circuits, countsByPart) is { } observations)
                await sweeps.PutObservationsAsync(plan.Id, group, observations);
        }
    }

    /// <returns>Null if any of the group's circuits has no counts.</returns>
    private static List<Observation>? Observations(
        int group,
        IReadOnlyList<GroupCircuit> circuits,
        Dictionary<PackedPart, Counts> countsByPart
    )
    {
        var observations = new List<Observation>();
        foreach (var (index, circuit) in circuits.Index())
        {
            if (!countsByPart.TryGetValue(new PackedPart(group, index, circuit.Reads), out var counts))
                return null;
            observations.Add(circuit.Observed(counts));
        }

        return observations;
    }

    private async Task<Dictionary<PackedPart, Counts>> SplitAsync(IReadOnlyList<PackedCircuit> packed)
    {
        var countsByPart = new Dictionary<PackedPart, Counts>();
        foreach (var circuit in packed)
        {
            if (await sweeps.FindRawAsync(plan.Id, circuit.Id) is not { } raw)
                continue;
            var split = Packing.Split(raw.Counts, plan.PartWidths(circuit));
            foreach (var (part, counts) in circuit.Parts.Zip(split))
                countsByPart[part] = counts;
        }

        return countsByPart;
    }
}
