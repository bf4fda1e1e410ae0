using System.Text.Json;
using SpamPipeline.Core.Formats.Results;

namespace SpamPipeline.Core.Requests;

/// <summary>Turns requests into calls of one <see cref="Mitigator"/>, for the API and the command line alike.</summary>
internal sealed class RequestMitigator(Mitigator mitigator, CountsContext context)
{
    /// <summary>Bounds a batch's reply, which can be far larger than its request.</summary>
    private const int MostBatchOutcomes = 8_000_000;

    public MitigationResult One(CircuitRequest request)
    {
        var (counts, qubits) = CountsAndQubits(request);
        return Mitigate(request, () => CountsReader.Read(counts, qubits.Count, request), qubits);
    }

    /// <summary>
    /// Every circuit uses the same calibration. A fault in one refuses the batch, and names the circuit.
    /// </summary>
    public BatchResult Batch(BatchRequest batch)
    {
        batch.Check();
        var results = new List<MitigationResult>();
        long values = 0;
        foreach (var mitigate in Mitigations(batch))
        {
            var result = Require.Within($"Circuit {results.Count}", mitigate);
            results.Add(result);
            values += ValueCount(result);
            Require.That(
                values <= MostBatchOutcomes,
                $"The reply would hold more than {MostBatchOutcomes:N0} values, the limit. "
                    + $"Split the batch, or set distribution to false."
            );
        }

        return new BatchResult(mitigator.Reference, results);
    }

    public FlipPlan Plan(IReadOnlyList<int> qubits, long shots, int order, int? maxCircuits)
    {
        var plan = mitigator.PlanAt(context.Time, qubits, shots, order, maxCircuits);
        return plan with { Warnings = context.WithAlerts(plan.Warnings, qubits) };
    }

    private static int ValueCount(MitigationResult result) =>
        result.QuasiProbabilities.Count
        + result.Expectations.Count
        + result.Marginals.Sum(marginal => marginal.QuasiProbabilities.Count);

    private static (JsonElement Counts, IReadOnlyList<int> Qubits) CountsAndQubits(CircuitRequest request)
    {
        var counts = request.Counts ?? throw new InvalidInputException("The request lacks counts.");
        var named = ResultDocument.Qubits(counts);
        var qubits = request.Qubits ?? named;
        Require.That(
            qubits is not null,
            "The request lacks qubits: the physical qubit measured into each classical bit, from bit 0."
        );
        Require.That(
            named is null || !IsReordering(named, qubits),
            $"qubits is [{Require.List(qubits)}], "
                + $"but the document measured them in the order [{Require.List(named!)}]. Leave qubits out."
        );
        return (counts, qubits);
    }

    private static bool IsReordering(IReadOnlyList<int> first, IReadOnlyList<int> second) =>
        !first.SequenceEqual(second) && first.Order().SequenceEqual(second.Order());

    private static FlippedCounts ReadFlipped(FlippedRequest flipped, CountsFormat format, int width)
    {
        var ownFormat = format with { Shots = flipped.Shots, Circuit = flipped.Circuit };
        var place = $"The flipped circuit [{Require.List(flipped.Qubits)}]";
        var counts = Require.Within(place, () => CountsReader.Read(flipped.Counts, width, ownFormat));
        return new FlippedCounts(flipped.Qubits, counts);
    }

    /// <summary>
    /// Each circuit's mitigation, not yet run, so that a fault in it can be given the circuit's number.
    /// </summary>
    private IEnumerable<Func<MitigationResult>> Mitigations(BatchRequest batch)
    {
        if (batch.Circuits is not null)
        {
            foreach (var circuit in batch.Circuits)
                yield return () => One(circuit.Within(batch));
            yield break;
        }

        var (document, qubits) = CountsAndQubits(batch);
        foreach (var read in CountsReader.Open(document, qubits.Count, batch))
            yield return () => Mitigate(batch, read, qubits);
    }

    private MitigationResult Mitigate(CircuitRequest request, Func<Counts> read, IReadOnlyList<int> qubits)
    {
        Require.NoNulls(request.Observables, "observables");
        Require.NoNulls(request.Flipped, "flipped");
        var flipped = request.Flipped ?? [];
        var options = new MitigationOptions
        {
            Method = request.Method,
            Depth = request.Depth,
            Spam = request.Spam,
            Observables = request.Observables ?? [],
            Marginals = request.Marginals ?? [],
            Distribution = request.Distribution ?? true,
            CountsTime = context.Time,
        };
        Mitigator.CheckSizes(qubits, flipped.Count, options);

        var counts = read();
        var flippedCounts = flipped.Select(circuit => ReadFlipped(circuit, request, qubits.Count));
        var result = mitigator.Mitigate(counts, qubits, options with { Flipped = [.. flippedCounts] });

        var usedQubits = qubits.Concat(flipped.SelectMany(circuit => circuit.Qubits));
        return result with { Warnings = context.WithAlerts(result.Warnings, usedQubits) };
    }
}
