using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Planning;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Sweeps;

/// <summary>What each device's latest jobs were charged, from which its next sweep is priced.</summary>
internal sealed class ChargeRecord(Documents documents)
{
    private const int JobsKept = 20;

    /// <summary>Charges from another machine, or at another delay, do not count.</summary>
    public async Task<Tariff> TariffAsync(DeviceDefinition device)
    {
        var entries = await documents.GetAsync<Entry[]>(Key(device.Name)) ?? [];
        var alike = entries.Where(entry => entry.Machine == Machine.Of(device));
        return TariffFit.Of(device, [.. alike.Select(entry => entry.Job)]);
    }

    /// <summary>Notes a sweep's ended jobs. Noting one again does not count it twice.</summary>
    public async Task NoteAsync(DeviceDefinition device, IReadOnlyList<Job> jobs, IEnumerable<JobState> states)
    {
        var fresh = states.Select(state => EntryFor(jobs[state.Index], state)).OfType<Entry>().ToList();
        if (fresh.Count == 0)
            return;
        await documents.UpdateAsync<Entry[]>(Key(device.Name), entries =>
            [.. (entries ?? []).UnionBy(fresh, entry => entry.Tag).TakeLast(JobsKept)]
        );
    }

    public Task RemoveAsync(string device) => documents.DeleteAsync(Key(device));

    private static RowKey Key(string device) => new(Table.Ledgers, "charges", Keys.Text(device));

    private static Entry? EntryFor(Job job, JobState state)
    {
        if (state.Usage is not { Final: true, Seconds: > 0 and { } seconds })
            return null;

        // A job that was cut short shows only that it needed at least this long.
        var cutShort = state.MeasuredAt is null;
        if (cutShort && seconds <= job.EstimatedSeconds)
            return null;
        var executions = job.Packed.Sum(circuit => circuit.Shots);
        var circuitSeconds = job.Packed.Sum(circuit => circuit.OwnSeconds);
        return new Entry(job.Tag, Machine.Of(job.Plan.Device), new ChargedJob(executions, circuitSeconds, seconds));
    }

    private sealed record Entry(string Tag, Machine Machine, ChargedJob Job);

    private sealed record Machine(string Name, double Delay)
    {
        public static Machine Of(DeviceDefinition device) =>
            new(device.Ibm?.Backend ?? device.Backend, Tariff.DelayOf(device));
    }
}
