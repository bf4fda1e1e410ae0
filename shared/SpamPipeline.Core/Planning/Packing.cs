using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>
/// One group's circuit within a device-wide one, by their places in the plan and in the group's list. It reads
/// each qubit once, unless it says how often.
/// </summary>
internal sealed record PackedPart(int Group, int Circuit, int? Reads = null);

/// <summary>The same setting on all the groups of a round, side by side.</summary>
internal sealed record PackedCircuit(string Id, long Shots, IReadOnlyList<PackedPart> Parts)
{
    /// <summary>How long its slowest part takes, once it has been timed.</summary>
    public double? Microseconds { get; init; }

    /// <summary>The time within the circuit, over all its shots.</summary>
    internal double OwnSeconds => Shots * (Microseconds ?? 0) / Tariff.MicrosecondsPerSecond;
}

/// <summary>What a backend accepts in one job.</summary>
internal sealed record JobLimits(long Executions = long.MaxValue, bool EqualShots = false)
{
    /// <summary>IBM's limit on the shots of one job, over all its circuits.</summary>
    public const long MostExecutionsAtIbm = 10_000_000;

    /// <summary>For circuits that the caller runs. Most machines take one number of shots for a whole job.</summary>
    public static JobLimits OfRunners { get; } = new(EqualShots: true) { FilledToExecutions = MostExecutionsAtIbm };

    /// <summary>The shots up to which a job is filled. A circuit with more gets a job to itself.</summary>
    public long? FilledToExecutions { get; init; }

    public int? MostCircuits { get; init; }

    /// <summary>The longest that a job may run, if the backend stops jobs at a cap.</summary>
    public double? MostSeconds { get; init; }

    /// <summary>The estimate up to which a job is filled. A longer circuit gets a job to itself.</summary>
    public double? FilledToSeconds { get; init; }

    /// <summary>Whether a circuit fits into a job of its own.</summary>
    public bool Admits(PackedCircuit circuit, Tariff tariff) =>
        circuit.Shots <= Executions && tariff.SecondsOfJob([circuit]) <= (MostSeconds ?? double.PositiveInfinity);
}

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

    /// <summary>As <see cref="Circuits"/>, each with its duration on a device.</summary>
    public static IReadOnlyList<PackedCircuit> TimedCircuits(
        Device device,
        IReadOnlyList<PlannedGroup> groups,
        Func<int, IReadOnlyList<GroupCircuit>> circuitsOf
    )
    {
        var byGroup = groups.Select((_, group) => circuitsOf(group)).ToList();
        double Duration(PackedPart part) =>
            CircuitDuration.Microseconds(byGroup[part.Group][part.Circuit].Circuit, device.Durations);

        var circuits = Circuits(groups, group => byGroup[group]);
        return [.. circuits.Select(circuit => circuit with { Microseconds = circuit.Parts.Max(Duration) })];
    }

    /// <summary>
    /// A sweep's jobs are worked out afresh at each poll, so the same arguments must give the same jobs in every
    /// release.
    /// </summary>
    public static IReadOnlyList<IReadOnlyList<PackedCircuit>> Jobs(
        IReadOnlyList<PackedCircuit> circuits,
        JobLimits limits,
        Tariff tariff
    )
    {
        var jobs = new List<List<PackedCircuit>>();
        foreach (var alike in circuits.GroupBy(circuit => limits.EqualShots ? circuit.Shots : 0))
        {
            long room = 0;
            double secondsLeft = 0;
            foreach (var circuit in alike)
            {
                Require.That(
                    circuit.Shots <= limits.Executions,
                    $"A circuit would need {circuit.Shots:N0} shots, and a job holds {limits.Executions:N0}. "
                        + $"Ask for fewer shots."
                );
                var seconds = tariff.SecondsOf(circuit);
                if (circuit.Shots > room || seconds > secondsLeft || jobs[^1].Count >= limits.MostCircuits)
                {
                    jobs.Add([]);
                    room = limits.FilledToExecutions ?? limits.Executions;
                    secondsLeft = (limits.FilledToSeconds ?? double.PositiveInfinity) - tariff.SecondsPerJob;
                }

                jobs[^1].Add(circuit);
                room -= circuit.Shots;
                secondsLeft -= seconds;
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
                var place = circuits[circuit].Place ?? new CircuitPlace(setting.Key.Setting, twirl);
                var slot = new Slot(round, place.Turn, place.Track, setting.Key.Shots);
                yield return new SlottedPart(slot, new PackedPart(group, circuit, circuits[circuit].Reads));
            }
        }
    }

    /// <summary>What parts must share to run side by side. The twirl counts a setting's circuits from 0.</summary>
    private readonly record struct Slot(int Round, int Twirl, string Track, long Shots);

    private readonly record struct SlottedPart(Slot Slot, PackedPart Part);
}
