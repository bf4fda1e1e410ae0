using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Sweeps;

/// <summary>
/// Waits while the user runs the exported circuits anywhere, and brings their counts to <see cref="ResultIngest"/>.
/// </summary>
internal sealed class ExternalBackend(SweepStore sweeps) : IBackend
{
    public string Name => BackendNames.External;

    public Task<DeviceDefinition> ResolveAsync(DeviceDefinition device)
    {
        device.CheckNotSimulated();
        return Task.FromResult(device);
    }

    public async Task<JobProgress> PollAsync(Job job, string id)
    {
        var receipts = await sweeps.ReceiptsAsync(job.Plan.Id);
        if (receipts.Count < job.Packed.Count)
            return new JobProgress.Pending(Delay: null, "waiting for the circuits' counts");
        var measuredAt = receipts.Max(receipt => receipt.MeasuredAt) ?? receipts.Max(receipt => receipt.ReceivedAt);
        return new JobProgress.Done(Results: [], measuredAt);
    }
}
