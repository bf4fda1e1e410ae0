using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Requests;

/// <summary>One circuit's counts, with the qubit behind each bit: as the request says, or else the input.</summary>
internal sealed record MappedCounts(Counts Counts, QubitMap Qubits)
{
    /// <param name="read">Reads the counts, given their width if that is known.</param>
    /// <param name="given">The request's qubits, if it has any.</param>
    public static MappedCounts Read(Func<int?, Counts> read, QubitMap? given)
    {
        if (given is null)
            return WithOwnQubits(read(null));
        var counts = ReadFor(given, read);
        var qubits = given.Covering(counts);
        CheckOrder(counts, qubits);
        return new MappedCounts(counts, qubits);
    }

    /// <summary>Reads a further circuit, which must have measured the same qubits into the same bits.</summary>
    public static Counts ReadAlike(CountsSource source, CountsFormat format, QubitMap qubits)
    {
        var counts = source.Read(qubits.Width, format);
        CheckOrder(counts, qubits);
        return counts;
    }

    private static IReadOnlyList<int>? Named(Counts counts) => counts.Origin?.Qubits ?? counts.Origin?.Labels;

    private static MappedCounts WithOwnQubits(Counts counts)
    {
        var named = Named(counts);
        Require.That(
            named is not null,
            "The request lacks qubits: the physical qubit measured into each classical bit, from bit 0."
        );
        return new MappedCounts(counts, QubitMap.Of(named));
    }

    private static Counts ReadFor(QubitMap given, Func<int?, Counts> read)
    {
        try
        {
            return read(given.Width);
        }
        catch (InvalidInputException error) when (WiderCounts(error, given) is { } counts)
        {
            if (given.IsOpenEnded)
                return counts;
            throw new InvalidInputException($"{error.Message} {SkipAdvice.For(counts, given)}", error);
        }
    }

    private static Counts? WiderCounts(Exception error, QubitMap given) =>
        error.GetBaseException() is WidthMismatchException { Counts: var counts } && counts.Width > given.Width
            ? counts
            : null;

    private static void CheckOrder(Counts counts, QubitMap qubits)
    {
        if (Named(counts) is not { } named || named.Count != qubits.Width)
            return;
        var namedAtKeptBits = qubits.KeptBits.Select(bit => named[bit]).ToList();
        Require.That(
            !IsReordering(namedAtKeptBits, qubits.Qubits),
            $"qubits is [{Require.List(qubits.Qubits)}], "
                + $"but the document measured them in the order [{Require.List(namedAtKeptBits)}]. "
                + $"{OrderAdvice(counts.Origin!, named, qubits)}"
        );
    }

    /// <summary>Labels may be the circuit's own, and then it is the document that is wrong about the order.</summary>
    private static string OrderAdvice(CountsOrigin origin, IReadOnlyList<int> named, QubitMap given)
    {
        var asNamed = new QubitMap([.. named.Select((qubit, bit) => given.Keeps(bit) ? qubit : (int?)null)]);
        if (origin.Qubits is not null)
            return $"To follow it, set qubits to {asNamed.ToJson()}.";
        var asGiven = QubitMap.Of(named.Select((label, bit) => given.ByBit[bit] ?? label));
        return $"If those are physical qubits, set qubits to {asNamed.ToJson()}. If a compiler swapped them, "
            + $"keep qubits, and change the document's {origin.LabelsField} to {asGiven.ToJson()}.";
    }

    private static bool IsReordering(IReadOnlyList<int> first, IReadOnlyList<int> second) =>
        !first.SequenceEqual(second) && first.Order().SequenceEqual(second.Order());
}
