using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;

namespace SpamPipeline.Core.Requests;

/// <summary>Turns requests into calls of one <see cref="Mitigator"/>, for the API and the command line alike.</summary>
internal sealed class RequestMitigator(Mitigator mitigator, CountsContext context)
{
    /// <summary>Whether each result also holds its values without mitigation.</summary>
    public bool WithRaw { get; init; }

    /// <summary>For requests that name no device, and so must each bring a reference.</summary>
    public static RequestMitigator Uncalibrated { get; } = new(Mitigator.Uncalibrated, new CountsContext(default));

    public MitigationResult One(CircuitRequest request)
    {
        var source = CountsOf(request);
        var qubits = request.Qubits?.OfOne(request.Circuit);
        return Mitigate(WithFlipsOfItsSet(request), width => source.Read(width, request), qubits);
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
            Cancellation.Check();
            var result = Require.Within($"Circuit {results.Count}", mitigate);
            results.Add(result);
            values += ValueCount(result);
            Require.That(
                values <= Limits.BatchValues,
                $"The reply would hold more than {Limits.BatchValues:N0} values, the limit. "
                    + $"Split the batch, or set distribution to false."
            );
        }

        return new BatchResult(mitigator.Reference, results);
    }

    public FlipPlan Plan(IReadOnlyList<int> qubits, long shots, int order, int? maxCircuits)
    {
        var plan = mitigator.PlanAt(context.Occasion, qubits, shots, order, maxCircuits);
        return plan with { Warnings = context.WithAlerts(plan.Warnings, qubits) };
    }

    private static int ValueCount(MitigationResult result) =>
        Math.Max(result.QuasiProbabilities.Count, result.Probabilities.Count)
        + (result.RawCounts?.Count ?? 0)
        + result.Expectations.Count
        + result.Marginals.Sum(marginal => marginal.QuasiProbabilities.Count);

    private static MitigationResult WithRawValues(
        MitigationResult result,
        Counts counts,
        QubitMap qubits,
        MitigationOptions options
    )
    {
        var raw = Mitigator.Unmitigated(counts, qubits, options with { Marginals = [], Distribution = false });
        static Expectation Beside(Expectation mitigated, Expectation asRead) => mitigated with { Raw = asRead.Value };
        return result with { Expectations = [.. result.Expectations.Zip(raw.Expectations, Beside)] };
    }

    private static CountsSource CountsOf(CircuitRequest request)
    {
        Require.That(request.Counts is null || request.Twirls is null, "Give either counts or twirls.");
        return request.Counts ?? request.Twirls ?? throw new InvalidInputException("The request lacks counts.");
    }

    /// <summary>Flipped counts of one circuit are taken to be those of the chosen set.</summary>
    private static CircuitRequest WithFlipsOfItsSet(CircuitRequest request)
    {
        if (request.Circuit is not { } set || new FlippedSweep(request) is not { HasSeveralSets: true } sweep)
            return request;
        var sets = CountsOf(request).Open(request.Qubits?.CommonWidth, request with { Circuit = null }).Count;
        return sweep.At(set, sets);
    }

    private static Counts? ReadReference(CircuitRequest request, QubitMap qubits)
    {
        if (request.Reference is not { } source)
            return null;
        CountsFormat ownFormat = request with { Shots = null, Circuit = null };
        return Require.Within(MitigationInput.ReferencePlace, () => MappedCounts.ReadAlike(source, ownFormat, qubits));
    }

    /// <summary>Without a calibration the qubits' numbers do not matter, so the bits' own can stand for them.</summary>
    private MappedCounts Read(Func<int?, Counts> read, QubitMap? given)
    {
        if (given is not null || mitigator.IsCalibrated)
            return MappedCounts.Read(read, given);
        var counts = read(null);
        var named = counts.Origin?.Qubits ?? counts.Origin?.Labels;
        return new MappedCounts(counts, QubitMap.Of(named ?? Enumerable.Range(0, counts.Width)));
    }

    private static FlippedCounts ReadFlipped(FlippedRequest flipped, CountsFormat format, QubitMap qubits)
    {
        var ownFormat = format with { Shots = flipped.Shots, Circuit = flipped.Circuit };
        var place = MitigationInput.FlippedPlace(flipped.Qubits);
        var counts = Require.Within(place, () => MappedCounts.ReadAlike(flipped.Counts, ownFormat, qubits));
        return new FlippedCounts(flipped.Qubits, counts);
    }

    /// <summary>
    /// Each circuit's mitigation, not yet run, so that a fault in it can be given the circuit's number.
    /// </summary>
    private IEnumerable<Func<MitigationResult>> Mitigations(BatchRequest batch) =>
        batch.Circuits is { } circuits ? OfList(circuits, batch) : OfDocument(batch);

    private IEnumerable<Func<MitigationResult>> OfList(IReadOnlyList<CircuitRequest> circuits, BatchRequest batch)
    {
        var qubits = batch.Qubits?.OfEach(circuits.Count);
        foreach (var (index, circuit) in circuits.Index())
            yield return () => One(circuit.Within(batch, qubits?[index]));
    }

    private IEnumerable<Func<MitigationResult>> OfDocument(BatchRequest batch)
    {
        if (batch.Circuit is not null)
        {
            yield return () => One(batch);
            yield break;
        }

        var document = new CircuitDocument(CountsOf(batch), batch, batch.Qubits?.CommonWidth);
        var qubits = batch.Qubits?.OfEach(document.Count);
        var flips = new FlippedSweep(batch);
        foreach (var set in Enumerable.Range(0, document.Count))
        {
            yield return () =>
                Mitigate(flips.At(set, document.Count), width => document.Read(set, width), qubits?[set]);
        }
    }

    private MitigationResult Mitigate(CircuitRequest request, Func<int?, Counts> read, QubitMap? given)
    {
        Require.NoNulls(request.Observables, "observables");
        Require.NoNulls(request.Flipped, "flipped");
        Require.That(mitigator.IsCalibrated || request.Reference is not null, ModelChoice.CalibrationNeeded);
        var flipped = request.Flipped ?? [];
        var options = new MitigationOptions
        {
            Method = request.Method,
            Depth = request.Depth,
            Spam = request.Spam,
            Observables = request.Observables ?? [],
            Marginals = request.Marginals ?? [],
            Postselect = RequestSelection.Postselect(request.Postselect),
            Conserve = RequestSelection.Conserve(request.Conserve),
            Steering = request.Steering ?? [],
            Distribution = request.Distribution ?? true,
            Estimator = request.Estimator ?? DistributionEstimator.Auto,
            Drift = request.Drift,
            Correlations = request.Correlations ?? true,
            CountsTime = context.Time,
            OnSimulator = context.Occasion.OnSimulator,
        };
        MitigationInput.CheckSizes(given?.Qubits ?? [], flipped.Count, options);

        var (counts, qubits) = Read(read, given);
        Require.That(
            request.Twirls is null || counts.Twirls is { HasMasks: true },
            "twirls must list each mask with its counts, like [{\"mask\":\"01\",\"counts\":{\"01\":500}}]."
        );
        options = options with { Twirled = request.Twirled, Reference = ReadReference(request, qubits) };
        var flippedCounts = flipped.Select(circuit => ReadFlipped(circuit, request, qubits));
        var result = mitigator.MitigateBits(counts, qubits, options with { Flipped = [.. flippedCounts] });
        if (request.RawCounts == true)
            result = WithRawValues(result, counts, qubits, options);

        var usedQubits = qubits.Qubits.Concat(flipped.SelectMany(circuit => circuit.Qubits));
        return result with
        {
            Raw = WithRaw ? Mitigator.Unmitigated(counts, qubits, options) : null,
            RawCounts = request.RawCounts == true ? qubits.Keep(counts).ToDictionary() : null,
            Warnings = context.WithAlerts(result.Warnings, usedQubits),
        };
    }
}
