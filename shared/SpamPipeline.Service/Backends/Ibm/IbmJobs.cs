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
    private static readonly TimeSpan LongestWaitAtLimit = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestWaitToEnd = TimeSpan.FromDays(7);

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
            return new JobProgress.Withheld($"IBM no longer has the job {id}. {reply.Error}");
        var status = new IbmJobStatus(reply.Content);
        if (!status.Ended)
            return await WaitOrCancelAsync(job, id, status);

        var metrics = await MetricsAsync(id);
        if (!status.Completed)
            return new JobProgress.Failed(status.Failure(id, CostCap.Of(job))) { Usage = metrics.Usage };
        if (metrics.ChargeMaySettleSoon)
            return new JobProgress.Pending(ChargePollDelay, "waiting for IBM to settle its charge");
        return await CollectAsync(job, id, metrics);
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

    /// <summary>Says that the instance has reached its limit, if it has.</summary>
    public async Task<string?> UsedUpAllowanceAsync()
    {
        var reply = await ibm.GetAsync("instances/usage");
        if (reply.Body.Field("usage_limit_reached")?.ValueKind != JsonValueKind.True)
            return null;
        var until = reply.Body.Field("time_available_at") is { } time ? $" until {time}" : "";
        return $"The IBM instance's allowance is used up{until}.";
    }

    private static string Path(string id) => $"jobs/{Uri.EscapeDataString(id)}";

    private static TimeSpan PollDelay(TimeSpan age) =>
        TimeSpan.FromSeconds(Math.Clamp(age.TotalSeconds / PollsPerAge, ShortestPollSeconds, LongestPollSeconds));

    private static bool IsUnreadable(Exception error) =>
        error is InvalidInputException or InvalidOperationException or FormatException or JsonException;

    private static JobUsage ReadUsage(JsonElement usage)
    {
        var seconds = usage.Field("qpu_charge_time_seconds")
            ?? usage.Field("quantum_seconds")
            ?? usage.Field("seconds");
        var resourceUnits = $"{usage.Field("unit")}" == "resource_units" ? usage.Field("value") : null;
        var pending = $"{usage.Field("status")}" == "pending";
        return new JobUsage(seconds?.GetDouble(), resourceUnits?.GetDouble(), Final: !pending);
    }

    /// <summary>A job that is given up is cancelled, or it could be charged with nobody to collect it.</summary>
    private async Task<JobProgress> WaitOrCancelAsync(Job job, string id, IbmJobStatus status)
    {
        var age = Since(status.CreatedAt) ?? clock.GetUtcNow() - job.Plan.PlannedAt;
        if (await ReasonToGiveUpAsync(status, age) is not { } reason)
            return new JobProgress.Pending(PollDelay(age), $"{status.Name} at IBM");

        // If it has just ended, IBM refuses, and the next poll collects it.
        var reply = await ibm.PostAsync($"{Path(id)}/cancel");
        if (!reply.Succeeded)
            throw new BackendUnavailableException($"{reason} The job {id} could not be cancelled. {reply.Error}");
        var metrics = await MetricsAsync(id);
        return new JobProgress.Failed($"{reason} The job {id} was therefore cancelled.") { Usage = metrics.Usage };
    }

    private async Task<string?> ReasonToGiveUpAsync(IbmJobStatus status, TimeSpan age)
    {
        if (age >= LongestWaitToEnd)
            return $"It was still {status.Name} at IBM after {LongestWaitToEnd.Days} days.";
        return status.Queued && age >= LongestWaitAtLimit ? await UsedUpAllowanceAsync() : null;
    }

    /// <summary>Fetches a completed job's results, which can lag behind its status.</summary>
    private async Task<JobProgress> CollectAsync(Job job, string id, Metrics metrics)
    {
        var measuredAt = clock.GetUtcNow() - (metrics.SinceFinished ?? TimeSpan.Zero);
        var reply = await ibm.GetAsync($"{Path(id)}/results");
        if (reply.Succeeded && reply.Status != HttpStatusCode.NoContent)
            return new JobProgress.Done(IbmPayloads.Results(reply.Body, job), measuredAt) { Usage = metrics.Usage };
        var cause = $"The job {id} completed, but IBM has no results for it, or withholds them. {reply.Error}";
        return new JobProgress.Withheld(cause, measuredAt) { Usage = metrics.Usage };
    }

    /// <summary>Metrics that cannot be had or read are done without: they must not hold up paid results.</summary>
    private async Task<Metrics> MetricsAsync(string id)
    {
        try
        {
            var reply = await ibm.GetAsync($"{Path(id)}/metrics");
            var usage = reply.Content.Field("usage");
            var finishedAt = reply.Content.Field("timestamps")?.Field("finished");
            return new Metrics(usage is null ? null : ReadUsage(usage.Value), Since(finishedAt));
        }
        catch (Exception error) when (error is BackendUnavailableException || IsUnreadable(error))
        {
            return new Metrics(Usage: null, SinceFinished: null);
        }
    }

    private TimeSpan? Since(JsonElement? time) =>
        time is { } known ? clock.GetUtcNow() - UtcTimeConverter.Parse(known.ToString()) : null;

    private sealed record Metrics(JobUsage? Usage, TimeSpan? SinceFinished)
    {
        public bool ChargeMaySettleSoon => Usage is { Final: false } && SinceFinished < LongestWaitForCharge;
    }
}
