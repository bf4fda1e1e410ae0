using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Sweeps;

/// <summary>Reads a sweep's circuits for one piece of work, each group's once.</summary>
internal sealed class CircuitLoader(SweepStore sweeps, string sweepId)
{
    private readonly Dictionary<int, IReadOnlyList<GroupCircuit>> _loaded = [];

    public async Task<IReadOnlyDictionary<int, IReadOnlyList<GroupCircuit>>> LoadAsync(IEnumerable<int> groups)
    {
        var missing = groups.Where(group => !_loaded.ContainsKey(group)).Distinct().ToList();
        var read = await StoreCalls.ForEachAsync(missing, group => sweeps.CircuitsAsync(sweepId, group));
        foreach (var (group, circuits) in missing.Zip(read))
            _loaded[group] = circuits;
        return _loaded;
    }

    /// <summary>Loads the groups that have a part in any of these circuits.</summary>
    public Task<IReadOnlyDictionary<int, IReadOnlyList<GroupCircuit>>> LoadGroupsOfAsync(
        IReadOnlyList<PackedCircuit> packed
    ) => LoadAsync(packed.SelectMany(circuit => circuit.Parts).Select(part => part.Group));

    public async Task<IReadOnlyList<JobCircuit>> JoinAsync(IReadOnlyList<PackedCircuit> packed)
    {
        await LoadGroupsOfAsync(packed);
        return [.. packed.Select(Join)];
    }

    private JobCircuit Join(PackedCircuit circuit)
    {
        var parts = circuit.Parts.Select(part => _loaded[part.Group][part.Circuit].Circuit);
        return new JobCircuit(circuit.Id, circuit.Shots, [.. parts]);
    }
}
