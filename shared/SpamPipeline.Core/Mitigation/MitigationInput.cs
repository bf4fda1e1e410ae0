using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Variants;

namespace SpamPipeline.Core.Mitigation;

/// <summary>One request's circuits and observables, checked, and on the bits that are kept.</summary>
internal sealed class MitigationInput
{
    /// <summary>What messages call the reference.</summary>
    public const string ReferencePlace = "The reference";

    public MitigationInput(Counts counts, QubitMap map, MitigationOptions options)
    {
        CheckSizes(map.Qubits, options.Flipped.Count, options);
        CheckOptions(options);
        (AsRead, Map, Options) = (counts, map, options);
        Counts = map.Keep(WithTwirlsSettled(counts, options));
        var usesFlipped = options.Method is null or MitigationMethod.Separate;
        Flipped = usesFlipped ? [.. options.Flipped.Select(Kept)] : [];
        var expansion = new PreparationExpansion(Flipped.Select(circuit => circuit.Qubits));
        Variants = new VariantCounts([Counts, .. Flipped.Select(circuit => circuit.Counts)], _ => expansion);
        Reference = options.Reference is { } reference ? KeptReference(reference) : null;
        Observables = [.. options.Observables.Select(observable => observable.On(map, counts.Style))];
        Marginals = [.. options.Marginals.Select(Places)];
        var conserved = options.Conserve.Select(group => new Tally([.. group.Bits], group.Ones));
        Selection = Selection.Of(Selection.Postselected(options.Postselect).Concat(conserved), SelectedPlace);
    }

    /// <summary>The counts of all the input's bits.</summary>
    public Counts AsRead { get; }

    public QubitMap Map { get; }

    public MitigationOptions Options { get; }

    public Counts Counts { get; }

    /// <summary>The physical qubit behind each bit that is kept.</summary>
    public IReadOnlyList<int> Qubits => Map.Qubits;

    /// <summary>The flipped circuits, if the method uses them.</summary>
    public IReadOnlyList<FlippedCounts> Flipped { get; }

    /// <summary>The counts, followed by those circuits'.</summary>
    public VariantCounts Variants { get; }

    public Counts? Reference { get; }

    public IReadOnlyList<BitObservable> Observables { get; }

    /// <summary>Where each marginal's bits lie among those that are kept.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Marginals { get; }

    public Selection Selection { get; }

    /// <summary>The qubits, with none for a bit that steered the circuit and so must stay as it was read.</summary>
    public IReadOnlyList<int> InvertedQubits
    {
        get
        {
            var steered = Options.Steering.Select(read => read.Bit).ToHashSet();
            return [.. Qubits.Zip(Map.KeptBits, (qubit, bit) => steered.Contains(bit) ? QubitErrors.NoQubit : qubit)];
        }
    }

    /// <summary>What messages call a flipped circuit.</summary>
    public static string FlippedPlace(IReadOnlyList<int> qubits) => $"The flipped circuit [{Require.List(qubits)}]";

    /// <summary>The limits that can be checked before any counts are read.</summary>
    public static void CheckSizes(IReadOnlyList<int> qubits, int flipped, MitigationOptions options)
    {
        Require.That(
            qubits.Count <= Limits.MitigatedBits,
            $"{qubits.Count} qubits are listed; the limit is {Limits.MitigatedBits}."
        );
        Require.That(
            flipped < Limits.FlippedCircuits,
            $"There are {flipped} flipped circuits; the limit is {Limits.FlippedCircuits - 1}."
        );
        Require.That(
            options.Observables.Sum(observable => observable.Terms.Count) <= Limits.ObservableTerms,
            $"The observables have more than {Limits.ObservableTerms} terms, the limit."
        );
        Require.NoNulls(options.Conserve, "conserve");
        Require.NoNulls(options.Steering, "steering");
        Require.NoNulls(options.Marginals, "marginals");
        var marginalOutcomes = options.Marginals.Sum(bits => 1L << Math.Min(bits.Count, Limits.MarginalBits));
        Require.That(
            marginalOutcomes <= Limits.MarginalOutcomes,
            $"The marginals have more than {Limits.MarginalOutcomes:N0} outcomes, the limit."
        );
    }

    /// <summary>An option that could have no effect is refused.</summary>
    private static void CheckOptions(MitigationOptions options)
    {
        Require.That(Enum.IsDefined(options.Estimator), "The estimator must be inverse, mixture or auto.");
        Require.That(
            options.Method != MitigationMethod.Separate || options.Flipped.Count > 0,
            "The separate method needs flipped circuits; give flipped, or use the readout method."
        );
        var isPauli = options.Method == MitigationMethod.Pauli;
        Require.That(
            options.Reference is null || !isPauli,
            "The pauli method takes no reference. Leave one of them out."
        );
        Require.That(
            isPauli ? options.Depth is not null : options is { Depth: null, Spam: null },
            "The pauli method needs a depth, and no other method takes depth or spam."
        );
        Require.That(
            options.Steering.Count == 0 || (options.Reference is null && !isPauli),
            "A circuit that its reads steer takes no reference and no pauli method. Run it through Estimator or sample."
        );
        Require.That(
            options.Correlations || options.Reference is null,
            "correlations is false, but a reference always holds its own. Leave one of them out."
        );
    }

    /// <summary>The caller's word on twirling overrules the input's.</summary>
    private static Counts WithTwirlsSettled(Counts counts, MitigationOptions options)
    {
        Require.That(
            options.Twirled != false || counts.Twirls is not { HasMasks: true },
            "twirled is false, but the counts come with their masks. Leave twirled out."
        );
        var twirls = options.Twirled switch
        {
            true => (counts.Twirls ?? Twirls.OfUnknownMasks) with { IsAssumed = false },
            false => null,
            null => counts.Twirls,
        };
        Require.That(
            options.Reference is null || twirls is not null,
            "A reference corrects only twirled counts. Give twirls, or set twirled if the flips are undone already."
        );
        return counts.With(twirls);
    }

    private FlippedCounts Kept(FlippedCounts circuit) => circuit with { Counts = Map.Keep(circuit.Counts) };

    /// <summary>The reference is twirled as the counts are.</summary>
    private Counts KeptReference(Counts reference)
    {
        var twirls = reference.Twirls ?? Twirls.OfUnknownMasks with { IsAssumed = true };
        var settled = Options.Twirled == true ? twirls with { IsAssumed = false } : twirls;
        return Require.Within(ReferencePlace, () => Map.Keep(reference.With(settled)));
    }

    private int SelectedPlace(int bit)
    {
        Require.That(
            bit >= 0 && bit < Map.Width,
            $"postselect or conserve names bit {bit}, and the classical bits are 0 to {Map.Width - 1}."
        );
        return Require.Within("postselect or conserve", () => Map.PlaceOf(bit));
    }

    private IReadOnlyList<int> Places(IReadOnlyList<int> bits)
    {
        Require.That(
            bits.Count is >= 1 and <= Limits.MarginalBits,
            $"A marginal has {bits.Count} bits; give 1 to {Limits.MarginalBits}."
        );
        Require.That(
            bits.All(bit => bit >= 0 && bit < Map.Width) && bits.Distinct().Count() == bits.Count,
            $"The marginal [{Require.List(bits)}] must list classical bits from 0 to {Map.Width - 1}, each once."
        );
        return Require.Within($"The marginal [{Require.List(bits)}]", () => bits.Select(Map.PlaceOf).ToList());
    }
}
