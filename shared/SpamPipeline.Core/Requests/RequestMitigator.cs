namespace SpamPipeline.Core.Requests;

/// <summary>Turns requests into calls of one <see cref="Mitigator"/>, for the API and the command line alike.</summary>
internal sealed class RequestMitigator(Mitigator mitigator, CountsContext context)
{
    /// <summary>Bounds a batch's reply, which can be far larger than its request.</summary>
    private const int MostBatchOutcomes = 8_000_000;

    public MitigationResult One(CircuitRequest request)
    {
        var source = CountsOf(request);
        return Mitigate(request, () => source.Read(request.Qubits?.Count, request));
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

    private static CountsSource CountsOf(CircuitRequest request) =>
        request.Counts ?? throw new InvalidInputException("The request lacks counts.");

    private static IReadOnlyList<int> QubitsOf(Counts counts, IReadOnlyList<int>? given)
    {
        var named = counts.Origin?.Qubits ?? counts.Origin?.Labels;
        var qubits = given ?? named;
        Require.That(
            qubits is not null,
            "The request lacks qubits: the physical qubit measured into each classical bit, from bit 0."
        );
        Require.That(
            named is null || !IsReordering(named, qubits),
            $"qubits is [{Require.List(qubits)}], "
                + $"but the document measured them in the order [{Require.List(named!)}]. Leave qubits out."
        );
        return qubits;
    }

    private static bool IsReordering(IReadOnlyList<int> first, IReadOnlyList<int> second) =>
        !first.SequenceEqual(second) && first.Order().SequenceEqual(second.Order());

    private static FlippedCounts ReadFlipped(FlippedRequest flipped, CountsFormat format, int width)
    {
        var ownFormat = format with { Shots = flipped.Shots, Circuit = flipped.Circuit };
        var place = $"The flipped circuit [{Require.List(flipped.Qubits)}]";
        var counts = Require.Within(place, () => flipped.Counts.Read(width, ownFormat));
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

        foreach (var read in CountsOf(batch).Open(batch.Qubits?.Count, batch))
            yield return () => Mitigate(batch, read);
    }

    private MitigationResult Mitigate(CircuitRequest request, Func<Counts> read)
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
        Mitigator.CheckSizes(request.Qubits ?? [], flipped.Count, options);

        var counts = read();
        var qubits = QubitsOf(counts, request.Qubits);
        var flippedCounts = flipped.Select(circuit => ReadFlipped(circuit, request, qubits.Count));
        var result = mitigator.Mitigate(counts, qubits, options with { Flipped = [.. flippedCounts] });

        var usedQubits = qubits.Concat(flipped.SelectMany(circuit => circuit.Qubits));
        return result with { Warnings = context.WithAlerts(result.Warnings, usedQubits) };
    }
}
