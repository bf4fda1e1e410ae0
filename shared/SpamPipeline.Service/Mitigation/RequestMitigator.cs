using System.Text.Json;
using SpamPipeline.Core.Formats.Results;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Mitigation;

/// <summary>Turns requests into calls of one <see cref="Mitigator"/>, for the API and the command line alike.</summary>
internal sealed class RequestMitigator(Mitigator mitigator, DateTimeOffset countsTime, IReadOnlyList<OpenAlert> alerts)
{
    /// <summary>Bounds a batch's reply, which can be far larger than its request.</summary>
    private const int MostBatchOutcomes = 8_000_000;

    public MitigationResult One(CircuitRequest request)
    {
        var (counts, qubits) = CountsAndQubits(request);
        return Mitigate(request, () => CountsReader.Read(counts, qubits.Count, request), qubits);
    }

    /// <summary>Every circuit uses the same calibration. A fault in one refuses the batch, and names the circuit.</summary>
    public BatchResult Batch(BatchRequest batch)
    {
        Require.That(
            batch.Circuits is null != batch.Counts is null,
            "Give either circuits, or counts with a document of several circuits."
        );
        Require.That(batch.Flipped is null, "flipped belongs to each entry of circuits, not to the batch.");
        Require.NoNulls(batch.Circuits, "circuits");
        Require.That(
            batch.Circuits is null or { Count: > 0 and <= Limits.BatchCircuits },
            $"A batch has 1 to {Limits.BatchCircuits:N0} circuits."
        );
        var work = batch.Circuits?.Select(circuit => (Func<MitigationResult>)(() => One(circuit.Within(batch))))
            ?? FromDocument(batch);
        var (results, outcomes) = (new List<MitigationResult>(), 0L);
        foreach (var mitigate in work)
        {
            results.Add(Require.Within($"Circuit {results.Count}", mitigate));
            outcomes +=
                results[^1].QuasiProbabilities.Count
                + results[^1].Expectations.Count
                + results[^1].Marginals.Sum(marginal => marginal.QuasiProbabilities.Count);
            Require.That(
                outcomes <= MostBatchOutcomes,
                $"The reply would hold more than {MostBatchOutcomes:N0} values, the limit. Split the batch, or set distribution to false."
            );
        }

        return new BatchResult(mitigator.Reference, results);
    }

    private static (JsonElement Counts, IReadOnlyList<int> Qubits) CountsAndQubits(CircuitRequest request)
    {
        var counts = request.Counts ?? throw new InvalidInputException("The request lacks counts.");
        var named = ResultDocument.Qubits(counts);
        var qubits = request.Qubits
            ?? named
            ?? throw new InvalidInputException(
                "The request lacks qubits: the physical qubit measured into each classical bit, from bit 0."
            );
        Require.That(
            named is null || named.SequenceEqual(qubits) || !named.Order().SequenceEqual(qubits.Order()),
            $"qubits is [{Require.List(qubits)}], but the document measured them in the order [{Require.List(named!)}]. Leave qubits out."
        );
        return (counts, qubits);
    }

    private IEnumerable<Func<MitigationResult>> FromDocument(BatchRequest batch)
    {
        var (document, qubits) = CountsAndQubits(batch);
        return CountsReader
            .Open(document, qubits.Count, batch)
            .Select(read => (Func<MitigationResult>)(() => Mitigate(batch, read, qubits)));
    }

    private MitigationResult Mitigate(CircuitRequest request, Func<Counts> read, IReadOnlyList<int> qubits)
    {
        Require.NoNulls(request.Observables, "observables");
        Require.NoNulls(request.Flipped, "flipped");
        var options = new MitigationOptions
        {
            Method = request.Method,
            Depth = request.Depth,
            Spam = request.Spam,
            Observables = request.Observables ?? [],
            Marginals = request.Marginals ?? [],
            Distribution = request.Distribution ?? true,
            CountsTime = countsTime,
        };
        Mitigator.CheckSizes(qubits, request.Flipped?.Count ?? 0, options);
        var result = mitigator.Mitigate(
            read(),
            qubits,
            options with
            {
                Flipped =
                [
                    .. (request.Flipped ?? []).Select(flipped => new FlippedCounts(
                        flipped.Qubits,
                        Require.Within($"The flipped circuit [{Require.List(flipped.Qubits)}]", () =>
                            CountsReader.Read(
                                flipped.Counts,
                                qubits.Count,
                                request with
                                {
                                    Shots = flipped.Shots,
                                    Circuit = flipped.Circuit,
                                }
                            )
                        )
                    )),
                ],
            }
        );

        // A coupler's alert matters only to a circuit that could use that coupler. A drift begins before it is measured, so counts of the day before are warned too.
        var used = qubits.Concat((request.Flipped ?? []).SelectMany(flipped => flipped.Qubits)).ToHashSet();
        var open = alerts
            .Where(entry =>
                entry.Alert.MeasuredAt - countsTime <= TimeSpan.FromDays(1)
                && entry.Watches.Any(watch => watch.Qubits.All(used.Contains))
            )
            .Select(entry => new Warning("openAlert", $"Alert {entry.Alert.Id} is open: {entry.Alert.Message}"));
        return result with { Warnings = [.. result.Warnings, .. open] };
    }
}
