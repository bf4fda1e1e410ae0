using System.Net;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>Finds, follows and cancels the jobs that IBM has been given.</summary>
internal sealed class IbmJobs(IbmClient ibm, TimeProvider clock)
{
    /// <summary>A job is polled again after a tenth of its age, within the two bounds below.</summary>
    private const double PollsPerAge = 10;
    private const double ShortestPollSeconds = 5;
    private const double LongestPollSeconds = 300;

    private static readonly TimeSpan ChargePollDelay = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestWaitForCharge = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan ResultsPollDelay = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestWaitForResults = TimeSpan.FromHours(1);

    public async Task<string?> FindAsync(string tag)
    {
        var reply = await ibm.GetAsync($"jobs?tags={Uri.EscapeDataString(tag)}");
        var found = reply.Content.Field("jobs")
            ?? throw new BackendUnavailableException("IBM's list of jobs could not be read.");
        return found.EnumerateArray().Select(each => each.Needed("id").GetString()).LastOrDefault();
    }

    public async Task<JobProgress> PollAsync(Job job, string id)
    {
        var reply = await ibm.GetAsync($"{Path(id)}?exclude_params=true");
        if (reply.Status == HttpStatusCode.NotFound)
            return new JobProgress.Failed($"IBM no longer has the job {id}.");
        var status = new IbmJobStatus(reply.Content);
        if (!status.Ended)
            return new JobProgress.Pending(PollDelay(Since(status.CreatedAt)), $"{status.Name} at IBM");

        var metrics = await MetricsAsync(id);
        if (!status.Completed)
            return new JobProgress.Failed(status.Failure(id, CostCap.Of(job))) { Usage = metrics.Usage };
        if (metrics.ChargeMaySettleSoon)
            return new JobProgress.Pending(ChargePollDelay, "waiting for IBM to settle its charge");
        return await CollectAsync(job, id, status, metrics);
    }

    public async Task<JobUsage?> CancelAsync(string id)
    {
        var reply = await ibm.PostAsync($"{Path(id)}/cancel");
        var goneOrEnded = reply.Status is HttpStatusCode.NotFound or HttpStatusCode.Conflict;
        if (!reply.Succeeded && !goneOrEnded)
            throw new BackendUnavailableException(reply.Error);
        var metrics = await MetricsAsync(id);
        return metrics.Usage;
    }

    private static string Path(string id) => $"jobs/{Uri.EscapeDataString(id)}";

    private static TimeSpan PollDelay(TimeSpan age) =>
        TimeSpan.FromSeconds(Math.Clamp(age.TotalSeconds / PollsPerAge, ShortestPollSeconds, LongestPollSeconds));

    private static JobUsage ReadUsage(JsonElement usage)
    {
        var seconds = usage.Field("qpu_charge_time_seconds")
            ?? usage.Field("quantum_seconds")
            ?? usage.Field("seconds");
        var resourceUnits = $"{usage.Field("unit")}" == "resource_units" ? usage.Field("value") : null;
        var pending = $"{usage.Field("status")}" == "pending";
        return new JobUsage(seconds?.GetDouble(), resourceUnits?.GetDouble(), Final: !pending);
    }

    /// <summary>Fetches a completed job's results, which can lag behind its status.</summary>
    private async Task<JobProgress> CollectAsync(Job job, string id, IbmJobStatus status, Metrics metrics)
    {
        var reply = await ibm.GetAsync($"{Path(id)}/results");
        if (reply.Status != HttpStatusCode.NoContent)
        {
            var results = SamplerProgram.Results(reply.Content, job);
            var measuredAt = clock.GetUtcNow() - (metrics.SinceFinished ?? TimeSpan.Zero);
            return new JobProgress.Done(results, measuredAt) { Usage = metrics.Usage };
        }

        var waited = metrics.SinceFinished ?? Since(status.CreatedAt);
        if (waited < LongestWaitForResults)
            return new JobProgress.Pending(ResultsPollDelay, "completed at IBM, whose results are not ready");
        return new JobProgress.Failed($"The job {id} completed, but an hour later IBM has no results for it.")
        {
            Usage = metrics.Usage,
        };
    }

    private async Task<Metrics> MetricsAsync(string id)
    {
        var reply = await ibm.GetAsync($"{Path(id)}/metrics");
        if (reply.Status == HttpStatusCode.NotFound)
            return new Metrics(Usage: null, SinceFinished: null);
        var usage = reply.Content.Field("usage");
        var finishedAt = reply.Content.Field("timestamps")?.Field("finished");
        return new Metrics(
            usage is null ? null : ReadUsage(usage.Value),
            finishedAt is null ? null : Since(finishedAt)
        );
    }

    private TimeSpan Since(JsonElement? time) =>
        time is { } known ? clock.GetUtcNow() - UtcTimeConverter.Parse(known.ToString()) : TimeSpan.Zero;

    private sealed record Metrics(JobUsage? Usage, TimeSpan? SinceFinished)
    {
        public bool ChargeMaySettleSoon => Usage is { Final: false } && SinceFinished < LongestWaitForCharge;
    }
}
