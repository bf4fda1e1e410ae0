using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;

namespace SpamPipeline.Core.Experiments.Outlines;

/// <summary>A bit of a result: a qubit's last read, a read within the circuit, or a bit that stays 0.</summary>
/// <param name="Qubit">The qubit that is read, if any.</param>
/// <param name="Step">The read within the circuit, if it is one.</param>
internal readonly record struct Output(int? Qubit, int? Step = null)
{
    public bool IsFinal => Qubit is not null && Step is null;
}

/// <summary>Finds the bits that a circuit's results are made of, and the conditions on them.</summary>
internal sealed class OutputChoice
{
    private readonly Dictionary<int, Output> _ofBits = [];
    private readonly List<Output> _outputs = [];
    private readonly bool _isDistribution;

    /// <param name="outline">The circuit.</param>
    /// <param name="terms">Those of all its observables.</param>
    /// <param name="finalReads">The measurements that nothing follows.</param>
    public OutputChoice(CircuitOutline outline, IEnumerable<PauliTerm> terms, HashSet<int> finalReads)
    {
        foreach (var (index, step) in outline.Steps.Index().Where(step => step.Item.Kind == StepKind.Measure))
            _ofBits[step.Bit!.Value] = new Output(step.Qubits[0], finalReads.Contains(index) ? null : index);
        _isDistribution = outline.Distribution is not null;
        Require.That(!_isDistribution || _ofBits.Count > 0, "The circuit measures nothing, so it has no distribution.");
        var qubits = outline.State?.Qubits
            ?? [.. terms.SelectMany(term => term.Factors).Select(each => each.Qubit).Distinct().Order()];
        _outputs.AddRange(
            _isDistribution
                ? Enumerable.Range(0, outline.Bits).Select(_ofBits.GetValueOrDefault)
                : qubits.Select(qubit => new Output(qubit))
        );

        var postselected = Selection
            .Postselected(outline.Postselect)
            .Select(each => new Conserved(each.Ones, each.Bits));
        Selection = Selection.Of([.. postselected.Concat(outline.Conserve ?? []).Select(TallyOf)], place => place);
        Require.That(
            _isDistribution || Selection.Bits.Length <= Distribution.FullWidth,
            $"Observables can be conditioned on {Distribution.FullWidth} bits, and {Selection.Bits.Length} are named. "
                + $"For more, ask for a distribution, with observables on its bits."
        );
    }

    public Output[] Outputs => [.. _outputs];

    public Selection Selection { get; }

    private Tally TallyOf(Conserved group) =>
        new([.. group.Bits?.Select(PlaceOfBit) ?? group.Qubits!.Select(PlaceOfQubit)], group.Ones);

    private int PlaceOfBit(int bit)
    {
        Require.That(
            _ofBits.TryGetValue(bit, out var output),
            $"postselect or conserve names classical bit {bit}, and the circuit measures nothing into that. "
                + $"Measure a qubit into it, or give conserve with qubits in place of bits."
        );
        return _isDistribution ? bit : Placed(output);
    }

    private int PlaceOfQubit(int qubit)
    {
        Require.That(
            !_isDistribution || _outputs.Contains(new Output(qubit)),
            $"conserve names qubit {qubit}, which the circuit does not measure at its end."
        );
        return Placed(new Output(qubit));
    }

    private int Placed(Output output)
    {
        if (!_outputs.Contains(output))
            _outputs.Add(output);
        return _outputs.IndexOf(output);
    }
}
