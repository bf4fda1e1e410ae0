using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Requests;
using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Sweeps;

/// <summary>Checks the bit order of an external sweep's new counts, together with some that came earlier.</summary>
internal sealed class ArrivalOrder(SweepStore sweeps, SweepPlan plan, IReadOnlyList<PackedCircuit> packed)
{
    /// <summary>Bounds what each part reads from the store.</summary>
    private const int MostEarlierCircuits = 16;

    private readonly CircuitLoader _loader = new(sweeps, plan.Id);

    /// <returns>Warnings that the order could not be checked, or that the counts have no noise.</returns>
    /// <exception cref="InvalidInputException">The bits are reversed.</exception>
    public async Task<Warning[]> CheckAsync(IReadOnlyList<SweepCounts> fresh, HashSet<string> received)
    {
        if (fresh.Count == 0)
            return [];
        var byId = packed.ToDictionary(circuit => circuit.Id);
        var arrived = new List<ExpectedCounts>();
        foreach (var read in fresh)
            arrived.Add(await ExpectedAsync(byId[read.Circuit.Id], read.Counts));
        List<ExpectedCounts> all = [.. arrived, .. await EarlierAsync(received)];

        if (BitOrderCheck.FindReversed(all) is not { } reversed)
        {
            Warning?[] doubts = [BitOrderCheck.Unchecked(all), NoiselessCheck.Of(all, plan.Device)];
            return [.. doubts.OfType<Warning>()];
        }

        var cause = arrived.Contains(reversed)
            ? BitOrderCheck.Explain(reversed)
            : "Counts that came earlier are in the wrong bit order: they fit with their bits reversed.";
        throw new InvalidInputException($"{cause} Nothing of this request was stored.{AboutEarlier(received.Count)}");
    }

    private string AboutEarlier(int circuits) =>
        circuits == 0
            ? ""
            : $" If the {circuits} circuits that came earlier are reversed, cancel this sweep, start one with the same "
                + $"settings and the seed {plan.Settings.Seed}, and send all the counts to that. None need run again.";

    /// <summary>Readout circuits come first, since they show which qubits are alive.</summary>
    private async Task<List<ExpectedCounts>> EarlierAsync(HashSet<string> received)
    {
        var stored = packed.Where(circuit => received.Contains(circuit.Id)).ToList();
        var groups = await _loader.LoadAsync(stored.Select(circuit => circuit.Parts[0].Group));
        bool IsReadout(PackedPart part) => groups[part.Group][part.Circuit].Setting == ReadoutProtocol.Setting;

        var earlier = new List<ExpectedCounts>();
        foreach (var circuit in stored.OrderByDescending(each => IsReadout(each.Parts[0])).Take(MostEarlierCircuits))
        {
            if (await sweeps.FindRawAsync(plan.Id, circuit.Id) is { Counts: [var whole] })
                earlier.Add(await ExpectedAsync(circuit, whole));
        }

        return earlier;
    }

    private async Task<ExpectedCounts> ExpectedAsync(PackedCircuit circuit, Counts counts)
    {
        var groups = await _loader.LoadGroupsOfAsync([circuit]);
        GroupCircuit Source(PackedPart part) => groups[part.Group][part.Circuit];
        var idealBits = circuit.Parts.SelectMany(part =>
            plan.Groups[part.Group].BitsOf(Source(part).Ideal, part.Reads, Source(part).Flipped, Source(part).Prepared)
        );
        return new ExpectedCounts(Source(circuit.Parts[0]).Setting, plan.Qubits(circuit), [.. idealBits], counts);
    }
}
