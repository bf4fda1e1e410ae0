using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Requests;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Sweeps;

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
        FutureDates.Check(requests.Max(request => request.MeasuredAt), clock.GetUtcNow());
        var packed = await reports.PackedAsync(sweep);
        var reader = new IngestReader([
            .. packed.Select(circuit => new AwaitedCircuit(circuit.Id, plan.Qubits(circuit), circuit.Shots)),
        ]);

        var arrivals = ReadAll(requests, reader);
        var receipts = await sweeps.ReceiptsAsync(id);
        var received = receipts.Select(receipt => receipt.Circuit).ToHashSet();
        await CheckSameAsStoredAsync(id, arrivals);

        var fresh = arrivals.FindAll(arrival => !received.Contains(arrival.Result.Id));
        var order = new ArrivalOrder(sweeps, plan, packed);
        var ofRun = await order.CheckAsync(fresh.ConvertAll(arrival => arrival.Read), received);
        await StoreAsync(id, fresh);

        // Counted again after writing, so that of two requests that finish together at least one sees all the counts.
        var remaining = packed.Count - await sweeps.CountReceiptsAsync(id);
        if (remaining == 0 && !sweep.Finished)
            await control.PushAsync(sweep);
        var read = arrivals.ConvertAll(arrival => arrival.Read);
        return new IngestReply(id, fresh.Count, Duplicates: arrivals.Count - fresh.Count, remaining)
        {
            Input = InputSummary.Of(read.ConvertAll(each => each.Counts), CommonQubits(read)),
            Warnings = [.. SweepCounts.WarningsOf(read), .. ofRun],
        };
    }

    private static QubitMap? CommonQubits(List<SweepCounts> read)
    {
        var first = read[0].Circuit.Qubits;
        return read.All(each => each.Circuit.Qubits.SequenceEqual(first)) ? QubitMap.Of(first) : null;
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
        sweep.CheckHasCounts();
    }

    /// <summary>
    /// One arrival for each circuit. A circuit that is given twice must have the same counts both times.
    /// </summary>
    private static List<Arrival> ReadAll(IReadOnlyList<IngestRequest> requests, IngestReader reader)
    {
        var byCircuit = new Dictionary<string, Arrival>();
        foreach (var request in requests)
        {
            foreach (var read in reader.Read(request))
            {
                var result = new CircuitResult(read.Circuit.Id, [read.InWholeShots()]);
                if (byCircuit.TryGetValue(result.Id, out var earlier))
                    CheckSame(earlier.Result, result);
                else
                    byCircuit.Add(result.Id, new Arrival(read, result, request.MeasuredAt));
            }
        }

        return [.. byCircuit.Values];
    }

    private static void CheckSame(CircuitResult? stored, CircuitResult given)
    {
        if (stored is not null && !Stored.Alike(stored, given))
        {
            throw RefusedException.Conflict(
                $"Circuit {given.Id} already has different counts. Send the same ones, or start a new sweep."
            );
        }
    }

    private async Task StoreAsync(string id, List<Arrival> fresh)
    {
        var written = await StoreCalls.ForEachAsync(fresh, arrival => sweeps.TryPutRawAsync(id, arrival.Result));
        var alreadyThere = fresh.Where((_, index) => !written[index]);
        await CheckSameAsStoredAsync(id, [.. alreadyThere]);
        await sweeps.PutReceiptsAsync(id, fresh.Select(arrival => arrival.ReceiptAt(clock.GetUtcNow())));
    }

    private async Task CheckSameAsStoredAsync(string id, List<Arrival> arrivals)
    {
        var stored = await StoreCalls.ForEachAsync(arrivals, arrival => sweeps.FindRawAsync(id, arrival.Result.Id));
        foreach (var (earlier, arrival) in stored.Zip(arrivals))
            CheckSame(earlier, arrival.Result);
    }

    private sealed record Arrival(SweepCounts Read, CircuitResult Result, DateTimeOffset? MeasuredAt)
    {
        public Receipt ReceiptAt(DateTimeOffset now) => new(Result.Id, now, MeasuredAt);
    }
}
