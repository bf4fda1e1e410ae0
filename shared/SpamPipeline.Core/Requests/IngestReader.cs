namespace SpamPipeline.Core.Requests;

/// <summary>Reads a request's counts, and finds the sweep's circuit that each belongs to.</summary>
internal sealed class IngestReader(IReadOnlyList<AwaitedCircuit> circuits)
{
    private readonly Dictionary<string, AwaitedCircuit> _byId = circuits.ToDictionary(circuit => circuit.Id);

    private string Ids => $"{circuits[0].Id} to {circuits[^1].Id}";

    public IReadOnlyList<SweepCounts> Read(IngestRequest request)
    {
        List<SweepCounts> read = [.. ReadEach(request)];
        CheckNotShuffled(read);
        return read;
    }

    /// <summary>
    /// Any number of shots will do. But the planned numbers in other places are the mark of counts that are listed by
    /// job, since a job takes the circuits of equal shots.
    /// </summary>
    private static void CheckNotShuffled(List<SweepCounts> read)
    {
        var given = read.Select(each => each.Counts.Shots).Order();
        var planned = read.Select(each => each.Circuit.Shots).Order();
        if (
            !given.SequenceEqual(planned) || read.Find(each => each.Counts.Shots != each.Circuit.Shots) is not { } stray
        )
        {
            return;
        }

        throw new InvalidInputException(
            $"{stray.Circuit.Place} has {stray.Circuit.Shots:N0} shots, but its counts have another circuit's "
                + $"{stray.Counts.Shots:N0}. The counts seem to be in the order of the jobs. "
                + "Give them in the order of the circuits, or by their ids."
        );
    }

    private IEnumerable<SweepCounts> ReadEach(IngestRequest request)
    {
        var hasResults = request.Results is not null;
        var hasDocument = request.Counts is not null;
        Require.That(
            hasResults != hasDocument,
            "Give either results, a list of ids with their counts, or counts, those of all the circuits in order."
        );
        if (request.Results is not { } results)
            return ReadDocument(request.Counts!, request);
        Require.NoNulls(results, "results");
        Require.That(results.Count > 0, "results is empty; give at least one circuit's id and counts.");
        return results.Select(entry => ReadEntry(entry, request));
    }

    private SweepCounts ReadEntry(IngestedCounts entry, CountsFormat format)
    {
        Require.That(
            _byId.TryGetValue(entry.Id, out var circuit),
            $"The sweep has no circuit {Require.Quote(entry.Id)}; its ids are {Ids}."
        );
        var ownFormat = format with { Shots = entry.Shots ?? format.Shots };
        return ReadFor(circuit, width => entry.Counts.Read(width, ownFormat));
    }

    /// <summary>Circuits that are named by the sweep's ids may come in any order and in parts.</summary>
    private IEnumerable<SweepCounts> ReadDocument(CountsSource source, CountsFormat format)
    {
        var widths = circuits.Select(circuit => circuit.Qubits.Count).Distinct().ToList();
        var document = new CircuitDocument(source, format, widths is [var common] ? common : null);
        foreach (var index in Enumerable.Range(0, document.Count))
        {
            var early = document.TryRead(index);
            var circuit = Named(early) ?? InPlace(index, document);
            var usable = early is not null && document.StandsFor(early, circuit.Qubits.Count) ? early : null;
            yield return ReadFor(circuit, width => usable ?? document.Read(index, width));
        }
    }

    private AwaitedCircuit InPlace(int index, CircuitDocument document)
    {
        Require.That(
            document.Count == circuits.Count,
            $"The sweep has {circuits.Count} circuits, but the counts are of {document.Count}. Give them all in order, "
                + $"or give some by their ids, {Ids}: in results, or each in a file named after its id."
        );
        return circuits[index];
    }

    private AwaitedCircuit? Named(Counts? counts) =>
        counts?.Origin?.Name is { } name ? _byId.GetValueOrDefault(name) : null;

    private SweepCounts ReadFor(AwaitedCircuit circuit, Func<int, Counts> read) => Require.Within(circuit.Place, () =>
        {
            var counts = read(circuit.Qubits.Count);
            var named = Named(counts) ?? circuit;
            Require.That(named == circuit, $"The document calls these counts {named.Id}. Send them under that id.");
            return SweepCounts.Of(circuit, counts);
        });
}
