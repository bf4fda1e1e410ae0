using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Observables;

namespace SpamPipeline.Core.Experiments.Outlines;

/// <summary>A read or a reset within a circuit whose error can reach a result.</summary>
/// <param name="Step">Its place in the outline.</param>
/// <param name="Qubit">Its qubit.</param>
/// <param name="IsReset">False for a read.</param>
/// <param name="Instruction">The read's instruction. A reset has that which is used to check it.</param>
/// <param name="LeavesQubitInUse">Whether what a read does to its qubit matters afterwards.</param>
internal sealed record InnerStep(int Step, int Qubit, bool IsReset, string Instruction, bool LeavesQubitInUse)
{
    /// <summary>Its number among the sites. A start has its qubit's.</summary>
    public int Site => Limits.DeviceQubits + Step;
}

/// <summary>Where errors sit in a circuit, and which of its results each can reach.</summary>
internal sealed class CircuitMap
{
    public const string PlainRead = "measure";

    private readonly IReadOnlyList<Step> _steps;

    /// <summary>For each output, the sites in its backward light cone.</summary>
    private readonly List<int>[] _cones;

    public CircuitMap(CircuitOutline outline)
    {
        outline.Check();
        Outline = outline;
        _steps = outline.Steps;
        var observables = (outline.Observables ?? []).Select(PauliSum.Read).ToList();
        Dropped = FinalReads();
        var choice = new OutputChoice(outline, observables.SelectMany(terms => terms), Dropped);
        (Outputs, Selection) = (choice.Outputs, choice.Selection);
        var conserved = Array.ConvertAll(Selection.Tallies, tally => FinalQubits(tally.Bits));
        Observables = [.. observables.Select(terms => conserved.Aggregate(terms, PauliSum.Conserving))];
        var active = _steps
            .SelectMany(step => step.Qubits)
            .Concat(Outputs.Select(output => output.Qubit).OfType<int>());
        Qubits = [.. active.Distinct().Order()];
        Require.That(
            Qubits.All(qubit => qubit is >= 0 and < Limits.DeviceQubits),
            $"A qubit's number must be from 0 to {Limits.DeviceQubits - 1}."
        );
        _cones = Array.ConvertAll(Outputs, _ => new List<int>());
        Inner = FollowBackwards();
        Require.That(
            Outputs.Length <= Limits.MitigatedBits && Qubits.Length + Inner.Length <= Limits.MitigatedBits,
            $"The circuit has more than {Limits.MitigatedBits} qubits, reads and resets together, the limit."
        );
        var keepsOwnBits = _steps.Index().Any(step => step.Item.Conditions is not null || IsInnerRead(step.Index));
        OwnBits = keepsOwnBits ? outline.Bits : 0;
        outline.Distribution?.Check(this);
    }

    public CircuitOutline Outline { get; }

    /// <summary>Without what the selection's conditions make zero.</summary>
    public PauliTerm[][] Observables { get; }

    /// <summary>On the outputs.</summary>
    public Selection Selection { get; }

    /// <summary>
    /// The measurements that nothing follows. Every variant leaves them out, and ends in reads of its own.
    /// </summary>
    public HashSet<int> Dropped { get; }

    public Output[] Outputs { get; }

    /// <summary>Every qubit in use. All are twirled and read, since one's state can change another's reading.</summary>
    public int[] Qubits { get; }

    public InnerStep[] Inner { get; }

    /// <summary>
    /// How many of the circuit's own classical bits come before the final reads in a variant's counts.
    /// </summary>
    public int OwnBits { get; }

    /// <summary>The qubits whose δ_SP a result needs.</summary>
    public IEnumerable<int> Starts =>
        _cones
            .SelectMany(cone => cone.Where(site => site < Limits.DeviceQubits))
            .Concat(Outputs.Select(output => output.Qubit).OfType<int>())
            .Concat(Inner.Select(step => step.Qubit))
            .Distinct();

    /// <summary>The qubits of those among some outputs that are read at the end.</summary>
    public int[] FinalQubits(IEnumerable<int> outputs) =>
        [
            .. outputs
                .Select(place => Outputs[place])
                .Where(output => output.IsFinal)
                .Select(output => output.Qubit!.Value),
        ];

    /// <summary>The sites whose errors can reach any of some outputs.</summary>
    public HashSet<int> ConeOf(IEnumerable<int> outputs) => [.. outputs.SelectMany(output => _cones[output])];

    private static void Join(ulong[] target, ulong[]? source)
    {
        for (var word = 0; word < (source?.Length ?? 0); word++)
            target[word] |= source![word];
    }

    private bool IsInnerRead(int step) => _steps[step].Kind == StepKind.Measure && !Dropped.Contains(step);

    private HashSet<int> FinalReads()
    {
        var finals = new HashSet<int>();
        var (usedLater, askedLater) = (new HashSet<int>(), new HashSet<int>());
        foreach (var (index, step) in _steps.Index().Reverse())
        {
            var steers = step.Bit is { } bit && askedLater.Remove(bit);
            if (step.Kind == StepKind.Measure && !steers && !usedLater.Contains(step.Qubits[0]))
                finals.Add(index);
            usedLater.UnionWith(step.Qubits);
            askedLater.UnionWith(step.Conditions ?? []);
        }

        return finals;
    }

    /// <summary>
    /// Goes from the end to the start, with the set of outputs that each qubit and bit can still reach.
    /// </summary>
    private InnerStep[] FollowBackwards()
    {
        var (ofQubits, ofBits) = (new Dictionary<int, ulong[]>(), new Dictionary<int, ulong[]>());
        ulong[] SetOf(Dictionary<int, ulong[]> wires, int wire) =>
            wires.TryGetValue(wire, out var set) ? set : wires[wire] = new ulong[Bits.Words(Outputs.Length)];
        foreach (var (place, output) in Outputs.Index().Where(each => each.Item.Qubit is not null))
        {
            var set = output.Step is { } read
                ? SetOf(ofBits, _steps[read].Bit!.Value)
                : SetOf(ofQubits, output.Qubit!.Value);
            Bits.Set(set, place, 1);
        }

        var inner = new List<InnerStep>();
        foreach (var (index, step) in _steps.Index().Reverse().Where(each => !Dropped.Contains(each.Index)))
        {
            Cancellation.CheckAt(index);
            var own = SetOf(ofQubits, step.Qubits[0]);
            if (step.Kind == StepKind.Gate)
            {
                Array.ForEach(step.Qubits, qubit => Join(own, ofQubits.GetValueOrDefault(qubit)));
                Array.ForEach(step.Qubits, qubit => Join(SetOf(ofQubits, qubit), own));
                Array.ForEach(step.Conditions ?? [], bit => Join(SetOf(ofBits, bit), own));
                continue;
            }

            // A reset hides what came before on its qubit, and a read what came before on its bit.
            var isReset = step.Kind == StepKind.Reset;
            (isReset ? ofQubits : ofBits).Remove(isReset ? step.Qubits[0] : step.Bit!.Value, out var reached);
            var isInUse = !isReset && own.Any(word => word != 0);
            var site = new InnerStep(index, step.Qubits[0], isReset, step.Instruction ?? PlainRead, isInUse);
            if (AddToCones(site.Site, reached))
                inner.Add(site);
            Join(own, reached);
        }

        foreach (var (qubit, reached) in ofQubits)
            AddToCones(qubit, reached);
        return [.. inner.AsEnumerable().Reverse()];
    }

    private bool AddToCones(int site, ulong[]? reached)
    {
        var outputs = Enumerable
            .Range(0, Outputs.Length)
            .Where(place => reached is not null && Bits.Get(reached, place) == 1)
            .ToList();
        outputs.ForEach(place => _cones[place].Add(site));
        return outputs.Count > 0;
    }
}
