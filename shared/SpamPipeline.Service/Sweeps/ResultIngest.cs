using System.Text.Json;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Sweeps;

internal sealed record IngestedCounts(string Id, JsonElement Counts, long? Shots = null);

internal sealed record IngestRequest : CountsFormat
{
    public required IReadOnlyList<IngestedCounts> Results { get; init; }

    /// <summary>When the circuits ran; by default, when the last counts arrive.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }
}

internal sealed record IngestReply(string Id, int Accepted, int Duplicates, int Remaining);

/// <summary>Takes an external sweep's counts, in parts and in any order. A request with any fault stores nothing.</summary>
internal sealed class ResultIngest(SweepStore sweeps, SweepReports reports, SweepControl control, TimeProvider clock)
{
    public async Task<IngestReply> IngestAsync(string id, params IReadOnlyList<IngestRequest> requests)
    {
        var sweep = await sweeps.GetAsync(id);
        var plan = await sweeps.PlanAsync(id);
        if (plan.Device.Backend != BackendNames.External)
        {
            throw RefusedException.Conflict(
                $"The sweep {id} runs on the {plan.Device.Backend} backend; only an external sweep takes counts."
            );
        }

        if (sweep.Status == SweepStatus.Cancelled)
            throw RefusedException.Conflict($"The sweep {id} was cancelled; start another.");
        var widths = (await reports.PackedAsync(sweep)).ToDictionary(
            circuit => circuit.Id,
            circuit => circuit.Parts.Sum(part => plan.Groups[part.Group].Qubits.Count)
        );

        var results = new Dictionary<string, (CircuitResult Result, DateTimeOffset? MeasuredAt)>();
        foreach (var request in requests)
        {
            Require.NoNulls(request.Results, "results");
            Require.That(request.Results.Count > 0, "results is empty; give at least one circuit's id and counts.");
            foreach (var result in request.Results.Select(entry => Read(entry, request, widths)))
            {
                if (!results.TryAdd(result.Id, (result, request.MeasuredAt)))
                    CheckSame(results[result.Id].Result, result);
            }
        }

        var received = (await sweeps.ReceiptsAsync(id)).Select(receipt => receipt.Circuit).ToHashSet();
        foreach (var (result, _) in results.Values)
            CheckSame(await sweeps.FindRawAsync(id, result.Id), result);
        var fresh = results.Values.Where(entry => !received.Contains(entry.Result.Id)).ToList();
        foreach (var (result, _) in fresh)
        {
            if (!await sweeps.TryPutRawAsync(id, result))
                CheckSame(await sweeps.FindRawAsync(id, result.Id), result);
        }

        await sweeps.PutReceiptsAsync(
            id,
            fresh.Select(entry => new Receipt(entry.Result.Id, clock.GetUtcNow(), entry.MeasuredAt))
        );

        // Counted again after writing, so that of two requests that finish together at least one sees all the counts.
        var remaining = widths.Count - (await sweeps.ReceiptsAsync(id)).Count;
        if (remaining == 0 && !sweep.Finished)
            await control.PushAsync(sweep);
        return new IngestReply(id, fresh.Count, results.Count - fresh.Count, remaining);
    }

    private static CircuitResult Read(IngestedCounts entry, CountsFormat format, Dictionary<string, int> widths)
    {
        Require.That(
            widths.TryGetValue(entry.Id, out var width),
            $"The sweep has no circuit {Require.Quote(entry.Id)}; its ids are {widths.Keys.First()} to {widths.Keys.Last()}."
        );
        return Require.Within($"Circuit {entry.Id}", () =>
        {
            var counts = CountsReader.Read(entry.Counts, width, format with { Shots = entry.Shots ?? format.Shots });

            // Fits take whole shots, and probabilities times shots can miss them by rounding.
            return new CircuitResult(
                entry.Id,
                [new Counts(counts.Outcomes with { Weights = Array.ConvertAll(counts.Outcomes.Weights, Math.Round) })]
            );
        });
    }

    private static void CheckSame(CircuitResult? stored, CircuitResult given)
    {
        if (stored is not null && !Json.Write(stored).AsSpan().SequenceEqual(Json.Write(given)))
        {
            throw RefusedException.Conflict(
                $"Circuit {given.Id} already has different counts. Send the same ones, or start a new sweep."
            );
        }
    }
}
