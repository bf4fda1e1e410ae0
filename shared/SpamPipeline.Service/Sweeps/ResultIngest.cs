using System.Text.Json;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Sweeps;

internal sealed record IngestedCounts(string Id, JsonElement Counts, long? Shots = null);

internal sealed record IngestRequest : CountsFormat
{
    public required IReadOnlyList<IngestedCounts> Results { get; init; }

    /// <summary>When the circuits ran; by default, when the last counts arrive.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }
}

internal sealed record IngestReply(string Id, int Accepted, int Duplicates, int Remaining);

/// <summary>
/// Takes an external sweep's counts, in parts and in any order. A request with any fault stores nothing.
/// </summary>
internal sealed class ResultIngest(SweepStore sweeps, SweepReports reports, SweepControl control, TimeProvider clock)
{
    public async Task<IngestReply> IngestAsync(string id, params IReadOnlyList<IngestRequest> requests)
    {
        var sweep = await sweeps.GetAsync(id);
        var plan = await sweeps.PlanAsync(id);
        CheckTakesCounts(sweep, plan);
        var packed = await reports.PackedAsync(sweep);
        var widths = packed.ToDictionary(circuit => circuit.Id, plan.Width);

        var arrivals = ReadAll(requests, widths);
        var accepted = await StoreAsync(id, arrivals);

        // Counted again after writing, so that of two requests that finish together at least one sees all the counts.
        var remaining = widths.Count - await sweeps.CountReceiptsAsync(id);
        if (remaining == 0 && !sweep.Finished)
            await control.PushAsync(sweep);
        return new IngestReply(id, accepted, Duplicates: arrivals.Count - accepted, remaining);
    }

    private static void CheckTakesCounts(Sweep sweep, SweepPlan plan)
    {
        if (plan.Device.Backend != BackendNames.External)
        {
            throw RefusedException.Conflict(
                $"The sweep {sweep.Id} runs on the {plan.Device.Backend} backend; only an external sweep takes counts."
            );
        }

        if (sweep.Status == SweepStatus.Cancelled)
            throw RefusedException.Conflict($"The sweep {sweep.Id} was cancelled; start another.");
    }

    /// <summary>
    /// One arrival for each circuit. A circuit that is given twice must have the same counts both times.
    /// </summary>
    private static List<Arrival> ReadAll(IReadOnlyList<IngestRequest> requests, Dictionary<string, int> widths)
    {
        var byCircuit = new Dictionary<string, Arrival>();
        foreach (var request in requests)
        {
            Require.NoNulls(request.Results, "results");
            Require.That(request.Results.Count > 0, "results is empty; give at least one circuit's id and counts.");
            foreach (var entry in request.Results)
            {
                var result = Read(entry, request, widths);
                if (byCircuit.TryGetValue(result.Id, out var earlier))
                    CheckSame(earlier.Result, result);
                else
                    byCircuit.Add(result.Id, new Arrival(result, request.MeasuredAt));
            }
        }

        return [.. byCircuit.Values];
    }

    private static CircuitResult Read(IngestedCounts entry, CountsFormat format, Dictionary<string, int> widths)
    {
        Require.That(
            widths.TryGetValue(entry.Id, out var width),
            $"The sweep has no circuit {Require.Quote(entry.Id)}; "
                + $"its ids are {widths.Keys.First()} to {widths.Keys.Last()}."
        );
        return Require.Within($"Circuit {entry.Id}", () =>
        {
            var counts = CountsReader.Read(entry.Counts, width, format with { Shots = entry.Shots ?? format.Shots });
            return new CircuitResult(entry.Id, [InWholeShots(counts)]);
        });
    }

    /// <summary>Fits take whole shots, and probabilities times shots can miss them by rounding.</summary>
    private static Counts InWholeShots(Counts counts) =>
        new(counts.Outcomes with { Weights = Array.ConvertAll(counts.Outcomes.Weights, Math.Round) });

    private static void CheckSame(CircuitResult? stored, CircuitResult given)
    {
        if (stored is not null && !Stored.Alike(stored, given))
        {
            throw RefusedException.Conflict(
                $"Circuit {given.Id} already has different counts. Send the same ones, or start a new sweep."
            );
        }
    }

    /// <summary>Stores the counts that have no receipt yet, once none is found to contradict what is stored.</summary>
    /// <returns>How many circuits were new.</returns>
    private async Task<int> StoreAsync(string id, List<Arrival> arrivals)
    {
        var receipts = await sweeps.ReceiptsAsync(id);
        var received = receipts.Select(receipt => receipt.Circuit).ToHashSet();
        foreach (var arrival in arrivals)
            await CheckSameAsStoredAsync(id, arrival.Result);

        var fresh = arrivals.Where(arrival => !received.Contains(arrival.Result.Id)).ToList();
        foreach (var arrival in fresh)
        {
            if (!await sweeps.TryPutRawAsync(id, arrival.Result))
                await CheckSameAsStoredAsync(id, arrival.Result);
        }

        await sweeps.PutReceiptsAsync(id, fresh.Select(arrival => arrival.ReceiptAt(clock.GetUtcNow())));
        return fresh.Count;
    }

    private async Task CheckSameAsStoredAsync(string id, CircuitResult given) =>
        CheckSame(await sweeps.FindRawAsync(id, given.Id), given);

    private sealed record Arrival(CircuitResult Result, DateTimeOffset? MeasuredAt)
    {
        public Receipt ReceiptAt(DateTimeOffset now) => new(Result.Id, now, MeasuredAt);
    }
}
