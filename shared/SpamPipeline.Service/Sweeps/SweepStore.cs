using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Sweeps;

/// <summary>
/// Where each piece of a sweep is stored. Apart from the sweep's row and its jobs' rows, the first writer wins.
/// </summary>
internal sealed class SweepStore(Documents documents, ImmutableCache cache, Telemetry telemetry, TimeProvider clock)
{
    /// <summary>The stage of building circuits, as <see cref="FitStage"/> is that of fitting.</summary>
    public const string CircuitStage = "c.";

    private const string JobPrefix = "j.";
    private const string ReceiptPrefix = "r.";
    private const string DeadLetterPrefix = "d.";

    public static string FitStage(int revision) => $"f{Keys.Number(revision)}.";

    /// <summary>
    /// Stores a new sweep, unless its id is taken. Its own row comes last, so whoever sees it finds the rest.
    /// </summary>
    public async Task<Sweep> CreateAsync(Sweep sweep, SweepPlan plan)
    {
        await documents.TryCreateBlobAsync(Path(sweep.Id, "plan"), plan);
        await ActivateAsync(sweep);
        await documents.TryAddAsync(IndexKey(DeviceKey.Of(plan.Device), sweep), sweep.Id);
        if (!await documents.TryAddAsync(Key(sweep.Id), sweep))
            return await GetAsync(sweep.Id);
        telemetry.StatusChanged(sweep);
        return sweep;
    }

    public async Task<Sweep?> FindAsync(string id) => Keys.IsId(id) ? await documents.GetAsync<Sweep>(Key(id)) : null;

    public async Task<Sweep> GetAsync(string id) => await FindAsync(id) ?? throw Unknown(id);

    /// <summary>Changes a sweep unless the change returns null, and returns it as it was left.</summary>
    public async Task<Sweep> UpdateAsync(string id, Func<Sweep, Sweep?> change)
    {
        SweepStatus? statusBefore = null;
        var after = await documents.UpdateAsync<Sweep>(Key(id), sweep =>
        {
            statusBefore = (sweep ?? throw Unknown(id)).Status;
            return change(sweep);
        });
        if (after!.Status != statusBefore)
            telemetry.StatusChanged(after);
        return after;
    }

    /// <summary>Ends a sweep that is still at this revision and unfinished.</summary>
    public async Task<Sweep> FinishAsync(string id, int revision, Func<Sweep, Sweep?> end)
    {
        var sweep = await UpdateAsync(id, current =>
        {
            var ended = current.IsOpenAt(revision) ? end(current) : null;
            return ended is null ? null : ended with { Publishing = null };
        });
        if (sweep.Finished)
            await DeactivateAsync(id);
        return sweep;
    }

    public Task FailAsync(string id, int revision, string cause) =>
        FinishAsync(id, revision, sweep => sweep with { Status = SweepStatus.Failed, Error = cause });

    public async Task<Page<Sweep>> ListAsync(DeviceKey device, Paging paging)
    {
        var ids = await documents.PageAsync<string>(Table.SweepIndex, $"{device}", paging);
        return new Page<Sweep>(await FindAllAsync(ids.Items.Distinct()), ids.Next);
    }

    /// <summary>All of a device's sweeps, from the newest.</summary>
    public async IAsyncEnumerable<Sweep> AllAsync(DeviceKey device)
    {
        for (var paging = new Paging(); paging is not null; )
        {
            var page = await ListAsync(device, paging);
            foreach (var sweep in page.Items)
                yield return sweep;
            paging = page.Next is null ? null : paging with { Cursor = page.Next };
        }
    }

    /// <summary>Removes a finished sweep's counts and fits, once its row says so and no refit can begin.</summary>
    public async Task DropCountsAsync(string id)
    {
        var sweep = await documents.UpdateAsync<Sweep>(Key(id), current =>
            current is { Finished: true, CountsDroppedAt: null }
                ? current with
                {
                    CountsDroppedAt = clock.GetUtcNow(),
                }
                : null
        );
        if (sweep?.CountsDroppedAt is null)
            return;
        await documents.DeleteBlobsAsync(RawPath(id, circuit: ""));
        await documents.DeleteBlobsAsync(Path(id, "counts/"));
        await documents.DeleteBlobsAsync(Path(id, "fits-"));
    }

    /// <summary>Each sweep's own row goes first, so that it is whole or unknown, and the list of them last.</summary>
    public async Task RemoveAllAsync(DeviceKey device)
    {
        foreach (var id in await documents.ListAsync<string>(Table.SweepIndex, $"{device}"))
        {
            await documents.DeleteAsync(Key(id));
            await DeactivateAsync(id);
            await documents.DeletePartitionAsync(Table.SweepParts, id);
            await documents.DeleteBlobsAsync(RawPath(id, circuit: ""));
            await documents.DeleteBlobsAsync(Path(id, name: ""));
        }

        await documents.DeletePartitionAsync(Table.SweepIndex, $"{device}");
    }

    public Task<IReadOnlyList<ActiveSweep>> ActiveAsync() =>
        documents.ListAsync<ActiveSweep>(Table.ActiveSweeps, Keys.All);

    /// <summary>Whether a device has an unfinished sweep.</summary>
    public async Task<bool> IsBusyAsync(string device, string except) =>
        (await UnfinishedAsync(device)).Any(sweep => sweep.Id != except);

    public async Task<IEnumerable<Sweep>> UnfinishedAsync(string device)
    {
        var listed = await ActiveAsync();
        var own = listed.Where(active => active.Device == device);
        var sweeps = await FindAllAsync(own.Select(active => active.Id));
        return sweeps.Where(sweep => !sweep.Finished);
    }

    public Task ActivateAsync(Sweep sweep) =>
        PutActiveAsync(new ActiveSweep(sweep.Id, sweep.Device, clock.GetUtcNow()));

    public Task PutActiveAsync(ActiveSweep active) => documents.PutAsync(ActiveKey(active.Id), active);

    public Task DeactivateAsync(string id) => documents.DeleteAsync(ActiveKey(id));

    public Task<SweepPlan> PlanAsync(string id) => cache.GetAsync(id, async () =>
        {
            if (await documents.ReadBlobAsync<SweepPlan>(Path(id, "plan")) is { } plan)
                return plan;

            // A deletion removes a sweep's row before its plan.
            throw await FindAsync(id) is null
                ? Unknown(id)
                : new InvalidDataException($"The store has lost the plan of {id}.");
        });

    public Task MarkAsync(string id, string stage, GroupMark mark) =>
        documents.TryAddAsync(MarkKey(id, stage, mark.Group), mark);

    public async Task<bool> IsMarkedAsync(string id, string stage, int group) =>
        await documents.GetAsync<GroupMark>(MarkKey(id, stage, group)) is not null;

    public Task<IReadOnlyList<GroupMark>> MarksAsync(string id, string stage) =>
        documents.ListAsync<GroupMark>(Table.SweepParts, id, stage);

    /// <summary>
    /// Whether a stage has finished with every group. The last group tends to finish last, so asking for it first saves
    /// most listings.
    /// </summary>
    public async Task<bool> AllMarkedAsync(SweepPlan plan, string stage)
    {
        var lastGroup = plan.Groups.Count - 1;
        if (!await IsMarkedAsync(plan.Id, stage, lastGroup))
            return false;
        var marks = await MarksAsync(plan.Id, stage);
        return marks.Count == plan.Groups.Count;
    }

    public Task PutCircuitsAsync(string id, int group, IReadOnlyList<GroupCircuit> circuits) =>
        documents.TryCreateBlobAsync(Path(id, "circuits", group), circuits);

    public Task<IReadOnlyList<GroupCircuit>> CircuitsAsync(string id, int group) =>
        documents.BlobAsync<IReadOnlyList<GroupCircuit>>(Path(id, "circuits", group));

    public Task<IReadOnlyList<PackedCircuit>?> FindPackedAsync(string id) =>
        documents.ReadBlobAsync<IReadOnlyList<PackedCircuit>>(Path(id, "packed"));

    public Task<IReadOnlyList<PackedCircuit>> PutPackedAsync(string id, IReadOnlyList<PackedCircuit> packed) =>
        documents.CreateBlobAsync(Path(id, "packed"), packed);

    public Task<JobState?> UpdateJobAsync(string id, int job, Func<JobState?, JobState?> change) =>
        documents.UpdateAsync(Part(id, JobPrefix + Keys.Number(job)), change);

    public Task<IReadOnlyList<JobState>> JobsAsync(string id) =>
        documents.ListAsync<JobState>(Table.SweepParts, id, JobPrefix);

    public Task<bool> TryPutRawAsync(string id, CircuitResult result) =>
        documents.TryCreateBlobAsync(RawPath(id, result.Id), result);

    public Task<CircuitResult?> FindRawAsync(string id, string circuit) =>
        documents.ReadBlobAsync<CircuitResult>(RawPath(id, circuit));

    public Task PutReceiptsAsync(string id, IEnumerable<Receipt> receipts) =>
        documents.PutManyAsync(
            Table.SweepParts,
            id,
            receipts.Select(receipt => (ReceiptPrefix + receipt.Circuit, receipt))
        );

    public Task<IReadOnlyList<Receipt>> ReceiptsAsync(string id) =>
        documents.ListAsync<Receipt>(Table.SweepParts, id, ReceiptPrefix);

    public async Task<int> CountReceiptsAsync(string id) => (await ReceiptsAsync(id)).Count;

    public Task PutObservationsAsync(string id, int group, IReadOnlyList<Observation> observations) =>
        documents.TryCreateBlobAsync(Path(id, "counts", group), observations);

    public Task<IReadOnlyList<Observation>?> FindObservationsAsync(string id, int group) =>
        documents.ReadBlobAsync<IReadOnlyList<Observation>>(Path(id, "counts", group));

    public Task PutFitAsync(string id, int revision, int group, GroupFit fit) =>
        documents.TryCreateBlobAsync(FitPath(id, revision, group), fit);

    public Task<GroupFit> FitAsync(string id, int revision, int group) =>
        documents.BlobAsync<GroupFit>(FitPath(id, revision, group));

    public Task AddDeadLetterAsync(string id, DeadLetter letter) =>
        documents.TryAddAsync(Part(id, DeadLetterPrefix + Keys.Digest(letter.Queue + letter.MessageId)), letter);

    public Task<IReadOnlyList<DeadLetter>> DeadLettersAsync(string id) =>
        documents.ListAsync<DeadLetter>(Table.SweepParts, id, DeadLetterPrefix);

    private static RefusedException Unknown(string id) =>
        RefusedException.NotFound($"There is no sweep {Require.Quote(id)}. List the device's sweeps to find the id.");

    private static RowKey Key(string id) => new(Table.Sweeps, id, "sweep");

    private static RowKey IndexKey(DeviceKey device, Sweep sweep) =>
        new(Table.SweepIndex, $"{device}", $"{Keys.NewestFirst(sweep.CreatedAt)}.{sweep.Id}");

    private static RowKey ActiveKey(string id) => new(Table.ActiveSweeps, Keys.All, id);

    private static RowKey MarkKey(string id, string stage, int group) => Part(id, stage + Keys.Number(group));

    private static RowKey Part(string id, string row) => new(Table.SweepParts, id, row);

    public static string Path(string id, string name) => $"sweeps/{id}/{name}";

    private static string Path(string id, string folder, int group) => Path(id, $"{folder}/{Keys.Number(group)}");

    private static string RawPath(string id, string circuit) => $"raw/{id}/{circuit}";

    private static string FitPath(string id, int revision, int group) =>
        Path(id, $"fits-{Keys.Number(revision)}", group);

    /// <summary>Leaves out the sweeps that are listed but whose own rows are not written yet.</summary>
    private async Task<List<Sweep>> FindAllAsync(IEnumerable<string> ids)
    {
        var found = await Task.WhenAll(ids.Select(FindAsync));
        return [.. found.OfType<Sweep>()];
    }
}
