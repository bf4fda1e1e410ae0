using System.Text.Json;
using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Experiments.Plans;

/// <summary>
/// One operation on each of some qubits: x, sx, rz by π/2, reset, or a read by that name. Reads fill the classical bits
/// after the circuit's own, in order. A barrier spans all the qubits.
/// </summary>
internal sealed record Layer(string Name, int[] Qubits);

/// <summary>A user's circuit, and what its variants make of its measurements.</summary>
/// <param name="Outline">As it was given.</param>
/// <param name="Dropped">The steps to leave out, which are its last measurements.</param>
/// <param name="OwnBits">How many of its own classical bits to keep: all or none.</param>
internal sealed record PlannedCircuit(CircuitOutline Outline, int[] Dropped, int OwnBits);

/// <summary>One circuit with one set of parameters in one basis, and how its variants were drawn.</summary>
/// <param name="Circuit">Its place among the circuits.</param>
/// <param name="Set">The set of parameters.</param>
/// <param name="Axes">An X, Y or Z for each of the circuit's qubits, in rising order.</param>
/// <param name="Sites">The sites that a draw can flip.</param>
/// <param name="Chances">The chance of each.</param>
/// <param name="ChanceOfRest">The chance that a draw gives no variant that is run for certain.</param>
/// <param name="ExpectedDraws">The mean of the number of draws.</param>
internal sealed record PlannedBasis(
    int Circuit,
    int Set,
    string Axes,
    int[] Sites,
    double[] Chances,
    double ChanceOfRest,
    double ExpectedDraws
);

internal enum ProbeKind
{
    /// <summary>Twirled reads of qubits at rest, whose parities are divided by.</summary>
    Reference,

    /// <summary>Repeated reads, for δ_SP and for what a read does to its qubit.</summary>
    Repeat,

    /// <summary>A twirled read as within a circuit.</summary>
    Read,

    /// <summary>The same, followed by a twirled reset and another such read.</summary>
    Reset,
}

/// <summary>A kind of circuit that measures the errors, among the user's own.</summary>
internal sealed record Probe(ProbeKind Kind, int[] Qubits, string Instruction = CircuitMap.PlainRead)
{
    /// <summary>How many times it reads each qubit.</summary>
    internal int Reads =>
        Kind switch
        {
            ProbeKind.Repeat => Protocols.Repeat.ReadChain.Reads,
            ProbeKind.Reset => 2,
            _ => 1,
        };

    public bool Equals(Probe? other) =>
        other is not null
        && (Kind, Instruction) == (other.Kind, other.Instruction)
        && Qubits.SequenceEqual(other.Qubits);

    public override int GetHashCode() => Qubits.Aggregate(HashCode.Combine(Kind, Instruction), HashCode.Combine);
}

/// <summary>One circuit to run: some layers, then a user's circuit if it has a basis, and then more layers.</summary>
internal sealed record Variant
{
    /// <summary>The basis that it belongs to, which names the circuit and the parameters.</summary>
    public int? Basis { get; init; }

    /// <summary>Or else the probe.</summary>
    public int? Probe { get; init; }

    /// <summary>Places among the plan's layers.</summary>
    public int[] Before { get; init; } = [];

    public int[] After { get; init; } = [];

    /// <summary>The steps that get an X on their qubit just before them.</summary>
    public int[]? XBefore { get; init; }

    /// <summary>Those that get one just after.</summary>
    public int[]? XAfter { get; init; }

    /// <summary>The reads whose bit every later condition must take as its opposite.</summary>
    public int[]? Inverted { get; init; }

    /// <summary>The sites whose errors it imitates.</summary>
    public int[]? Flips { get; init; }

    /// <summary>The number of the draw that chose those, unless they are run for certain.</summary>
    public int? Draw { get; init; }

    /// <summary>The twirling: a 0 or 1 for each read in the layers, and then for each read and reset within.</summary>
    public string Mask { get; init; } = "";
}

/// <summary>The circuits of an experiment, with all that combining their counts needs. Users save it.</summary>
internal sealed record ExperimentPlan
{
    private const int CurrentVersion = 1;
    private const string Damaged = "The plan is damaged";

    public int FormatVersion { get; init; } = CurrentVersion;

    /// <summary>Tells its circuits from another plan's.</summary>
    public required string Id { get; init; }

    public required DateTimeOffset PlannedAt { get; init; }

    public required SweepCost Cost { get; init; }

    /// <summary>The shots of every variant. They are equal, so that one job can hold any of them.</summary>
    public required long Shots { get; init; }

    /// <summary>How many of the variants, in their order, go into each job.</summary>
    public required int[] Jobs { get; init; }

    public required IReadOnlyList<Layer> Layers { get; init; }

    [Most(Limits.ExperimentCircuits)]
    public required IReadOnlyList<Variant> Variants { get; init; }

    public required IReadOnlyList<PlannedCircuit> Circuits { get; init; }

    public required IReadOnlyList<PlannedBasis> Bases { get; init; }

    public required IReadOnlyList<Probe> Probes { get; init; }

    /// <summary>What was known of its qubits beforehand.</summary>
    public Calibration? Calibration { get; init; }

    public static ExperimentPlan Read(JsonElement saved)
    {
        var version = saved.Field("formatVersion");
        Require.That(
            version is { ValueKind: JsonValueKind.Number } && saved.Field("variants") is not null,
            "This is not an experiment's plan, which has a formatVersion and variants."
        );
        Require.That(
            version!.Value.TryGetInt32(out var number) && number is >= 1 and <= CurrentVersion,
            $"The plan has format version {version}, and this release reads up to {CurrentVersion}. "
                + $"Upgrade SpamPipeline."
        );
        return Require.Within(Damaged, () => Json.Read<ExperimentPlan>(saved).Checked());
    }

    /// <summary>What cannot be told without the circuits' maps is checked when the counts are sorted.</summary>
    private ExperimentPlan Checked()
    {
        Require.NoNulls(Variants, "variants");
        Require.NoNulls(Circuits, "circuits");
        Require.NoNulls(Bases, "bases");
        Require.NoNulls(Probes, "probes");
        Require.That(Variants.All(BelongsToOne), "A variant belongs to no basis or probe.");
        Require.That(Bases.All(IsSound), "A basis has no circuit, or impossible chances.");
        Require.That(
            Probes.All(probe => probe.Qubits.Length is > 0 and <= Limits.MitigatedBits),
            "A probe has no qubits, or too many."
        );
        return this;
    }

    private bool BelongsToOne(Variant variant) =>
        !variant.Mask.AsSpan().ContainsAnyExcept('0', '1')
        && (variant.Basis, variant.Probe) switch
        {
            ({ } basis, null) => basis >= 0 && basis < Bases.Count,
            (null, { } probe) => probe >= 0 && probe < Probes.Count,
            _ => false,
        };

    private bool IsSound(PlannedBasis basis) =>
        basis.Circuit >= 0
        && basis.Circuit < Circuits.Count
        && basis.Sites.Distinct().Count() == basis.Chances.Length
        && basis.Sites.Length == basis.Chances.Length
        && basis.Chances.All(chance => chance is > 0 and < 1)
        && basis is { ChanceOfRest: >= 0 and <= 1, ExpectedDraws: >= 0 };
}
