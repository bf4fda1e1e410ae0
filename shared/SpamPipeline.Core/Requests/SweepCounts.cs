using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Requests;

/// <summary>A circuit that a sweep waits for.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Qubits">The physical qubit that it measures into each bit.</param>
/// <param name="Shots">The shots that were planned for it.</param>
internal sealed record AwaitedCircuit(string Id, IReadOnlyList<int> Qubits, long Shots)
{
    /// <summary>What messages call it.</summary>
    public string Place => $"Circuit {Id}";
}

/// <summary>Counts for a sweep's circuit, with their bits in that circuit's order.</summary>
internal sealed record SweepCounts(AwaitedCircuit Circuit, Counts Counts, IReadOnlyList<Warning> Warnings)
{
    /// <summary>Holds what a document says of its qubits against the sweep's circuit.</summary>
    public static SweepCounts Of(AwaitedCircuit circuit, Counts counts)
    {
        Twirls.RefuseMasks(counts);
        var asRead = new SweepCounts(circuit, counts, [.. InputWarnings.Of(counts)]);
        var named = counts.Origin?.Qubits ?? counts.Origin?.Labels;
        if (named is null || named.SequenceEqual(circuit.Qubits))
            return asRead;

        // A tool that numbers the bits, and not the qubits, gives labels from 0 without a gap.
        var mayNumberBits = counts.Origin!.Qubits is null && CountsFromZero(named.Order());
        var hasSameQubits = named.Order().SequenceEqual(circuit.Qubits.Order());
        var bothReadingsAgree = !mayNumberBits || CountsFromZero(circuit.Qubits);
        if (hasSameQubits && bothReadingsAgree)
            return asRead.ReorderedFrom(named);

        Require.That(
            mayNumberBits && !hasSameQubits && CountsFromZero(named),
            $"The document measured the qubits [{Require.List(named)}], "
                + $"but the sweep's circuit measures [{Require.List(circuit.Qubits)}]. Run it on those qubits. "
                + $"If it did run there, send bare counts whose bit k is the k-th of them."
        );
        return asRead.With(
            WarningCode.AmbiguousInput,
            "The document numbers its qubits from 0, unlike the sweep's circuit. They were taken as its bits, in order."
        );
    }

    public static IEnumerable<Warning> WarningsOf(IEnumerable<SweepCounts> read) =>
        InputWarnings.Merged(read.SelectMany(each => each.Warnings.Select(warning => (each.Circuit.Place, warning))));

    /// <summary>Fits take whole shots, and probabilities times shots can miss them by rounding.</summary>
    public Counts InWholeShots() =>
        new(Counts.Outcomes with { Weights = Array.ConvertAll(Counts.Outcomes.Weights, Math.Round) });

    private static bool CountsFromZero(IEnumerable<int> numbers) =>
        numbers.Index().All(number => number.Item == number.Index);

    private SweepCounts ReorderedFrom(IReadOnlyList<int> named)
    {
        // A qubit that is read several times keeps its reads in order.
        var bitsOfQubit = named
            .Index()
            .GroupBy(bit => bit.Item, bit => bit.Index)
            .ToDictionary(bits => bits.Key, bits => new Queue<int>(bits));
        var reordered = this with
        {
            Counts = Counts.Marginal([.. Circuit.Qubits.Select(qubit => bitsOfQubit[qubit].Dequeue())]),
        };
        return reordered.With(
            WarningCode.ReorderedInput,
            "The document lists the circuit's qubits in another order, so its bits were put in the circuit's."
        );
    }

    private SweepCounts With(WarningCode code, string message) =>
        this with
        {
            Warnings = [.. Warnings, code.Saying(message)],
        };
}
