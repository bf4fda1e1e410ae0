using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Planning;

/// <summary>The two halves of a sweep whose circuits the caller runs.</summary>
internal static class PortableSweep
{
    /// <summary>An earlier calibration guides the choice of ancillas, and gives the shots for a precision.</summary>
    public static PortablePlan Plan(Device device, SweepSettings asked, Calibration? earlier, DateTimeOffset now)
    {
        var sizing = new SweepSizing(device, earlier, JobLimits.OfRunners, Tariff.Usual(device));
        var (settled, groups, forecast) = sizing.Settle(asked, defaultSeed: Random.Shared.Next());
        var settings = WithDefaultsStated(settled);
        var gates = new NativeGates(device);
        var byGroup = groups.Select(group => ProtocolCatalog.Circuits(group.Context(gates, settings))).ToList();
        var circuits = Packing.Circuits(groups, group => byGroup[group]).Select(packed => Join(packed, byGroup));
        var cost = SweepCost.Of(device, settings, groups, JobLimits.OfRunners, Tariff.Usual(device));
        var layout = device with { Simulator = null };
        return new PortablePlan(Json.FormatVersion, now, layout, settings, cost, groups, [.. circuits])
        {
            Forecast = forecast,
        };
    }

    /// <summary>Fits whole counts, one for each of the plan's circuits and as wide as it.</summary>
    public static Calibration Fit(
        PortablePlan plan,
        IReadOnlyList<Counts> counts,
        DateTimeOffset measuredAt,
        Calibration? earlier
    )
    {
        var observed = Split(plan, counts).ToLookup(each => each.Part.Group);

        IReadOnlyList<Observation> Observe(int group, GroupContext _) =>
            [.. observed[group].OrderBy(each => each.Part.Index).Select(each => each.Observation)];

        try
        {
            var fresh = SweepAssembly.Fit(plan.Device, plan.Settings, plan.Groups, Observe, measuredAt);
            var named = fresh with { Device = plan.DeviceName, Source = CalibrationOrigin.External };
            return CarryForward.Onto(named, earlier, plan.Device.QubitCount);
        }
        catch (Exception error) when (error is not (InvalidInputException or OperationCanceledException))
        {
            // Only a failed fit is put to this test, since another release may have built other circuits.
            Require.That(
                HasItsSettingsCircuits(plan),
                "The plan is damaged: its circuits are not those of its settings. Use the plan as it was saved."
            );
            throw;
        }
    }

    /// <summary>What a perfect device would read into each bit of a circuit.</summary>
    public static int[] IdealBits(PortablePlan plan, PortableCircuit circuit)
    {
        IEnumerable<int> Bits(PortablePart part) =>
            plan.Groups[part.Group].BitsOf(part.Ideal, part.Reads, part.Flipped, part.Prepared);
        return [.. circuit.Parts.SelectMany(Bits)];
    }

    private static bool HasItsSettingsCircuits(PortablePlan plan)
    {
        var gates = new NativeGates(plan.Device);
        var parts = plan.Circuits.SelectMany(circuit => circuit.Parts).ToLookup(part => part.Group);
        foreach (var (index, group) in plan.Groups.Index())
        {
            var saved = parts[index]
                .OrderBy(part => part.Index)
                .Select(part => (part.Setting, part.Ideal, part.Reads, part.Prepared));
            var built = ProtocolCatalog.Circuits(group.Context(gates, plan.Settings));
            if (
                !saved.SequenceEqual(
                    built.Select(circuit => (circuit.Setting, circuit.Ideal, circuit.Reads, circuit.Prepared))
                )
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A later release may have other defaults, and must still fit what was run.</summary>
    private static SweepSettings WithDefaultsStated(SweepSettings settings)
    {
        var protocols = ProtocolCatalog.Select(settings.Protocols);
        return protocols.Aggregate(settings, (stated, protocol) => protocol.WithDefaults(stated)) with
        {
            Protocols = [.. protocols.Select(protocol => protocol.Name)],
            Estimator = settings.ChosenEstimator,
        };
    }

    private static PortableCircuit Join(PackedCircuit packed, List<IReadOnlyList<GroupCircuit>> byGroup)
    {
        GroupCircuit Source(PackedPart part) => byGroup[part.Group][part.Circuit];
        PortablePart Describe(PackedPart part)
        {
            var run = Source(part);
            return new(part.Group, part.Circuit, run.Setting, run.Ideal, part.Reads, run.Prepared, run.Flipped);
        }

        var whole = Circuit.Beside([.. packed.Parts.Select(part => Source(part).Circuit)]);
        return new(packed.Id, packed.Shots, whole.Measured, OpenQasm.Write(whole), [.. packed.Parts.Select(Describe)]);
    }

    private static IEnumerable<(PortablePart Part, Observation Observation)> Split(
        PortablePlan plan,
        IReadOnlyList<Counts> counts
    )
    {
        foreach (var (circuit, whole) in plan.Circuits.Zip(counts))
        {
            foreach (var (part, own) in circuit.Parts.Zip(Packing.Split([whole], plan.PartWidths(circuit))))
                yield return (part, new Observation(part.Setting, part.Ideal, own, part.Prepared));
        }
    }
}
