using System.Text.Json;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>Runs jobs on IBM Quantum.</summary>
internal sealed class IbmBackend(IbmClient ibm, SubmissionLimiter limiter, TimeProvider clock) : IBackend
{
    private const double PayAsYouGoUsdPerSecond = 1.6;
    private const int LargestCostCap = 10_800;

    /// <summary>Half the free plan's ten minutes in 28 days.</summary>
    private static readonly Budget DefaultBudget = new(SecondsPerSweep: 60, SecondsPerPeriod: 300);

    public string Name => BackendNames.Ibm;

    public JobLimits Limits => SamplerProgram.Limits;

    /// <summary>Longer than a submission's requests can take together. IBM does not say how soon a new job is listed.</summary>
    public TimeSpan SubmitGrace => TimeSpan.FromMinutes(15);

    public async Task<RegisteredDevice> ResolveAsync(RegisteredDevice device)
    {
        Require.That(device.Simulator is null, "simulator settings belong to the simulator backend; remove them.");
        var path = Path(device);
        var configuration = await ibm.GetAsync($"{path}/configuration");
        Require.That(
            configuration.Status != 404,
            $"Your IBM instance has no backend {Require.Quote(device.Ibm!.Backend)}."
        );
        var layout = IbmDevice.Layout(
            Json.ReadForeign<IbmConfiguration>(configuration.Content),
            await PropertiesAsync(path)
        );
        return device.On(layout) with
        {
            Budget = device.Budget ?? DefaultBudget,
            UsdPerSecond = device.UsdPerSecond ?? PayAsYouGoUsdPerSecond,
        };
    }

    public async Task<Calibration> ReportedAsync(RegisteredDevice device) =>
        CalibrationCheck.Complete(CalibrationFile.From(await PropertiesAsync(Path(device))));

    public async Task<string?> FindAsync(Job job)
    {
        var found = (await ibm.GetAsync($"jobs?tags={Uri.EscapeDataString(job.Tag)}")).Content.Field("jobs")
            ?? throw new BackendUnavailableException("IBM's list of jobs could not be read.");
        return found.EnumerateArray().Select(each => each.Needed("id").GetString()).LastOrDefault();
    }

    public async Task<Submission> SubmitAsync(Job job)
    {
        var device = job.Plan.Device;
        var request = SamplerProgram.Request(
            device.Ibm!.Backend,
            job.Tag,
            CostCap(job),
            await job.LoadCircuits(),
            device.RepetitionDelay
        );
        try
        {
            if (await ObstacleAsync(device) is { } obstacle)
                return obstacle;
        }
        catch (BackendUnavailableException error)
        {
            return new Submission.Deferred(TimeSpan.FromMinutes(1), error.Message);
        }

        // From here an error leaves it unknown whether the job exists, and the caller looks for its tag.
        var reply = await ibm.CreateAsync("jobs", request);
        return reply.Status switch
        {
            409 => new Submission.Rejected($"The IBM instance's allowance is used up. {reply.Error}"),
            429 => new Submission.Deferred(
                reply.RetryAfter ?? TimeSpan.FromMinutes(1),
                "IBM asked to wait before submitting"
            ),
            >= 400 and < 500 and not 408 => new Submission.Rejected($"IBM refused the job. {reply.Error}"),
            _ => new Submission.Accepted(
                reply.Content.Field("id")?.GetString()
                    ?? throw new BackendUnavailableException("IBM's reply held no job id.")
            ),
        };
    }

    public async Task<JobProgress> PollAsync(Job job, string id)
    {
        var path = $"jobs/{Uri.EscapeDataString(id)}";
        var reply = await ibm.GetAsync($"{path}?exclude_params=true");
        if (reply.Status == 404)
            return new JobProgress.Failed($"IBM no longer has the job {id}.");
        var state = reply.Content.Field("state");
        var status = (state?.Field("status") ?? reply.Body.Field("status"))?.GetString()?.ToLowerInvariant()
            ?? "unknown";
        if (status is not ("completed" or "failed") && !status.StartsWith("cancel", StringComparison.Ordinal))
        {
            return new JobProgress.Pending(
                TimeSpan.FromSeconds(Math.Clamp(Since(reply.Body.Field("created")).TotalSeconds / 10, 5, 300)),
                $"{status} at IBM"
            );
        }

        var (usage, sinceFinished) = await MetricsAsync(path);
        if (status != "completed")
        {
            var capped =
                (state?.Field("reason_code") ?? state?.Field("reasonCode"))?.ToString() == "1305"
                || $"{reply.Body.Field("status")}".Contains("too long", StringComparison.OrdinalIgnoreCase);
            var how =
                capped ? $"ran past its cost cap of {CostCap(job)} s"
                : status == "failed" ? "failed"
                : "was cancelled";
            return new JobProgress.Failed(
                $"The job {id} {how} at IBM. {state?.Field("reason")} {state?.Field("reason_solution")}".Trim()
            )
            {
                Usage = usage,
            };
        }

        if (usage is { Final: false } && sinceFinished < TimeSpan.FromMinutes(2))
            return new JobProgress.Pending(TimeSpan.FromSeconds(10), "waiting for IBM to settle its charge");
        var results = await ibm.GetAsync($"{path}/results");
        if (results.Status != 204)
        {
            return new JobProgress.Done(
                SamplerProgram.Results(results.Content, job),
                clock.GetUtcNow() - (sinceFinished ?? TimeSpan.Zero)
            )
            {
                Usage = usage,
            };
        }

        return (sinceFinished ?? Since(reply.Body.Field("created"))) < TimeSpan.FromHours(1)
            ? new JobProgress.Pending(TimeSpan.FromSeconds(30), "completed at IBM, whose results are not ready")
            : new JobProgress.Failed($"The job {id} completed, but an hour later IBM has no results for it.")
            {
                Usage = usage,
            };
    }

    public async Task<JobUsage?> CancelAsync(Job job, string id)
    {
        var path = $"jobs/{Uri.EscapeDataString(id)}";
        if (await ibm.PostAsync($"{path}/cancel") is { Succeeded: false, Status: not (404 or 409) } reply)
            throw new BackendUnavailableException(reply.Error);
        return (await MetricsAsync(path)).Usage;
    }

    private static string Path(RegisteredDevice device)
    {
        var name = device.Ibm?.Backend
            ?? throw new InvalidInputException("An ibm device needs \"ibm\":{\"backend\":\"ibm_fez\"}.");
        Require.That(
            name.Length is > 0 and <= 64 && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-'),
            $"{Require.Quote(name)} is not the name of an IBM backend."
        );
        Require.That(
            !name.StartsWith("mock_", StringComparison.OrdinalIgnoreCase),
            "IBM's mock backends return random data, which must never be fitted. Use dryRun to price a sweep."
        );
        return $"backends/{name}";
    }

    /// <summary>Half as much again as the estimate, but no more than the job's share of what the budget allowed.</summary>
    private static int CostCap(Job job)
    {
        var estimate = SweepCost.SecondsFor(job.Plan.Device, 1, job.Packed.Sum(circuit => circuit.Shots));
        return (int)
            Math.Min(
                LargestCostCap,
                Math.Ceiling(
                    Math.Min(1.5 * estimate + 5, estimate * (job.Plan.BudgetHeadroom ?? double.PositiveInfinity)) - 1e-6
                )
            );
    }

    private async Task<IbmProperties> PropertiesAsync(string path) =>
        IbmProperties.Read((await ibm.GetAsync($"{path}/properties")).Content);

    private async Task<Submission?> ObstacleAsync(RegisteredDevice device)
    {
        var status = (await ibm.GetAsync($"{Path(device)}/status")).Content;
        var state = $"{status.Field("status")}";
        if (status.Field("state")?.ValueKind == JsonValueKind.False || state is "paused" or "offline" or "internal")
        {
            return new Submission.Deferred(
                TimeSpan.FromMinutes(5),
                $"{device.Ibm!.Backend} is paused or offline at IBM ({state}); waiting for it"
            );
        }

        var usage = (await ibm.GetAsync("instances/usage")).Body;
        if (usage.Field("usage_limit_reached")?.ValueKind == JsonValueKind.True)
        {
            return new Submission.Rejected(
                $"The IBM instance's allowance is used up{(usage.Field("time_available_at") is { } time ? $" until {time}" : "")}."
            );
        }

        return await limiter.TakeAsync() is { } wait
            ? new Submission.Deferred(wait, "keeping to IBM's five submissions a minute")
            : null;
    }

    private async Task<(JobUsage? Usage, TimeSpan? SinceFinished)> MetricsAsync(string path)
    {
        var reply = await ibm.GetAsync($"{path}/metrics");
        var metrics = reply.Status == 404 ? default : reply.Content;
        var usage = metrics.Field("usage") is not { } charged
            ? null
            : new JobUsage(
                (
                    charged.Field("qpu_charge_time_seconds")
                    ?? charged.Field("quantum_seconds")
                    ?? charged.Field("seconds")
                )?.GetDouble(),
                $"{charged.Field("unit")}" == "resource_units" ? charged.Field("value")?.GetDouble() : null,
                Final: $"{charged.Field("status")}" != "pending"
            );
        return (usage, metrics.Field("timestamps")?.Field("finished") is { } finished ? Since(finished) : null);
    }

    private TimeSpan Since(JsonElement? time) =>
        time is { } known ? clock.GetUtcNow() - UtcTimeConverter.Parse(known.ToString()) : TimeSpan.Zero;
}
