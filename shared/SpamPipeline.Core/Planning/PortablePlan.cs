using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Planning;

/// <summary>One group's share of a circuit. It has a bit for each read of a qubit, after the earlier parts'.</summary>
/// <param name="Group">The group's place in the plan.</param>
/// <param name="Index">Its place among that group's circuits, which is the order in which the fit takes them.</param>
/// <param name="Setting">What it measures.</param>
/// <param name="Ideal">The outcome that a perfect device would give in one read.</param>
/// <param name="Reads">How many times it reads its qubits; once if absent.</param>
/// <param name="Prepared">For a whole group, the ideal outcome as a string with bit 0 at the right.</param>
/// <param name="Flipped">True if its qubits get an X halfway through their reads.</param>
internal sealed record PortablePart(
    int Group,
    int Index,
    string Setting,
    int Ideal,
    int? Reads = null,
    string? Prepared = null,
    bool? Flipped = null
);

/// <summary>A device-wide circuit, which measures <c>Qubits[k]</c> into bit k.</summary>
internal sealed record PortableCircuit(
    string Id,
    long Shots,
    IReadOnlyList<int> Qubits,
    string Qasm,
    IReadOnlyList<PortablePart> Parts
);

/// <summary>A sweep that needs no store. Users save it, so its JSON is a stored format.</summary>
/// <remarks>It holds all that the fit needs: fitting neither plans nor builds circuits again.</remarks>
internal sealed record PortablePlan(
    int FormatVersion,
    DateTimeOffset PlannedAt,
    Device Device,
    SweepSettings Settings,
    SweepCost Cost,
    IReadOnlyList<PlannedGroup> Groups,
    IReadOnlyList<PortableCircuit> Circuits,
    string? DeviceName = null
)
{
    private const string Damaged = "The plan is damaged";

    public SweepForecast? Forecast { get; init; }

    public static PortablePlan Read(ReadOnlyMemory<byte> file)
    {
        using var document = Json.Parse(file);
        CheckVersion(document.RootElement);
        var root = document.RootElement;
        var upgraded = FlaggedGroups.Upgraded(root);
        var plan = Require.Within(Damaged, () =>
            upgraded is null
                ? Json.Read<PortablePlan>(root)
                : Json.Read<PortablePlan>(Encoding.UTF8.GetBytes(upgraded.ToJsonString()))
        );
        Require.Within(Damaged, plan.Check);
        return plan;
    }

    public int[] PartWidths(PortableCircuit circuit) =>
        [.. circuit.Parts.Select(part => Groups[part.Group].Measured(part.Reads).Count())];

    private static void CheckVersion(JsonElement root)
    {
        var version = root.Field("formatVersion");
        Require.That(
            version is { ValueKind: JsonValueKind.Number } && root.Field("circuits") is not null,
            "This is not a saved plan, which has a formatVersion and circuits."
        );
        Require.That(
            version.Value.TryGetInt32(out var number) && number is >= 1 and <= Json.FormatVersion,
            $"The plan has format version {version}, and this release reads up to {Json.FormatVersion}. "
                + $"Upgrade SpamPipeline."
        );
    }

    private void Check()
    {
        Device.CheckLayout();
        Settings.Check(Device);
        Require.That(Settings.Seed is not null, "It has no seed.");
        Require.NoNulls(Groups, "groups");
        Require.NoNulls(Circuits, "circuits");
        Require.That(Groups.Count > 0 && Circuits.Count > 0, "It has no groups or no circuits.");
        Require.That(Circuits.DistinctBy(circuit => circuit.Id).Count() == Circuits.Count, "Two circuits share an id.");
        foreach (var qubit in Groups.SelectMany(group => group.Qubits))
            Device.CheckQubit(qubit);
        foreach (var group in Groups)
            group.Share?.Check();
        foreach (var circuit in Circuits)
            CheckParts(circuit);
        CheckNoPartIsMissing();
    }

    private void CheckParts(PortableCircuit circuit)
    {
        Require.NoNulls(circuit.Parts, "parts");
        Require.That(
            circuit.Parts.All(part => part.Group >= 0 && part.Group < Groups.Count),
            $"Circuit {Require.Quote(circuit.Id)} has a part of an unknown group."
        );
        Require.That(
            circuit.Parts.All(part => part.Reads is null || part.Reads == Settings.Reads),
            $"Circuit {Require.Quote(circuit.Id)} has a number of reads that its protocols do not make."
        );
        var measured = circuit.Parts.SelectMany(part => Groups[part.Group].Measured(part.Reads));
        Require.That(
            circuit.Qubits.Count > 0 && measured.SequenceEqual(circuit.Qubits),
            $"Circuit {Require.Quote(circuit.Id)} does not measure the qubits of its parts."
        );
        Require.That(
            circuit.Parts.All(HasPossibleIdeal),
            $"Circuit {Require.Quote(circuit.Id)} has an ideal outcome that its qubits cannot give."
        );
    }

    private bool HasPossibleIdeal(PortablePart part)
    {
        var group = Groups[part.Group];
        if (part.Prepared is not null)
            return part.Prepared.Length == group.Qubits.Count && part.Prepared.All(digit => digit is '0' or '1');
        return part.Ideal >= 0 && part.Ideal < 1L << group.Qubits.Count;
    }

    private void CheckNoPartIsMissing()
    {
        var indices = Circuits.SelectMany(circuit => circuit.Parts).ToLookup(part => part.Group, part => part.Index);
        foreach (var group in Enumerable.Range(0, Groups.Count))
        {
            var all = Enumerable.Range(0, indices[group].Count());
            Require.That(
                indices.Contains(group) && indices[group].Order().SequenceEqual(all),
                $"It lacks circuits for the qubits [{Require.List(Groups[group].Qubits)}]."
            );
        }
    }
}
