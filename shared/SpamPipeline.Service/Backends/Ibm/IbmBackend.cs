using System.Net;
using System.Text.Json;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>Runs jobs on IBM Quantum.</summary>
internal sealed class IbmBackend(IbmClient ibm, IbmJobs jobs, SubmissionLimiter limiter) : IBackend
{
    private const double PayAsYouGoUsdPerSecond = 1.6;
    private const int LongestBackendName = 64;

    private static readonly TimeSpan RetryDelay = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan OfflineRetryDelay = TimeSpan.FromMinutes(5);

    /// <summary>Half the free plan's ten minutes in 28 days.</summary>
    private static readonly Budget DefaultBudget = new(SecondsPerSweep: 60, SecondsPerPeriod: 300);

    public string Name => BackendNames.Ibm;

    public JobLimits Limits => CostCap.Within(SamplerProgram.Limits);

    /// <summary>
    /// Longer than a submission's requests can take together. IBM does not say how soon a new job is listed.
    /// </summary>
    public TimeSpan SubmitGrace => TimeSpan.FromMinutes(15);

    public async Task<DeviceDefinition> ResolveAsync(DeviceDefinition device)
    {
        device.CheckNotSimulated();
        var path = Path(device);
        var configuration = await ibm.GetAsync($"{path}/configuration");
        Require.That(
            configuration.Status != HttpStatusCode.NotFound,
            $"Your IBM instance has no backend {Require.Quote(device.Ibm!.Backend)}."
        );
        var described = Json.ReadForeign<IbmConfiguration>(configuration.Content);
        var layout = IbmDevice.Layout(described, await PropertiesAsync(path));
        return device.On(layout) with
        {
            ReadsMidCircuit = device.ReadsMidCircuit ?? described.HasDynamicCircuits(),
            Budget = device.Budget ?? DefaultBudget,
            UsdPerSecond = device.UsdPerSecond ?? PayAsYouGoUsdPerSecond,
        };
    }

    public async Task<Calibration> ReportedAsync(DeviceDefinition device)
    {
        var properties = await PropertiesAsync(Path(device));
        var notes = new ReadingNotes();
        return CalibrationCheck.Complete(IbmReport.From(properties, notes)) with { Warnings = notes.Warnings };
    }

    public Task<string?> FindAsync(Job job) => jobs.FindAsync(job.Tag);

    public async Task<Submission> SubmitAsync(Job job)
    {
        var device = job.Plan.Device;
        var request = await IbmPayloads.RequestAsync(job);
        try
        {
            if (await ObstacleAsync(device) is { } obstacle)
                return obstacle;
        }
        catch (BackendUnavailableException error)
        {
            return new Submission.Deferred(RetryDelay, error.Message);
        }

        // From here an error leaves it unknown whether the job exists, and the caller looks for its tag.
        return Outcome(await ibm.CreateAsync("jobs", request));
    }

    public Task<JobProgress> PollAsync(Job job, string id) => jobs.PollAsync(job, id);

    public Task<JobUsage?> CancelAsync(Job job, string id) => jobs.CancelAsync(id);

    private static Submission Outcome(IbmReply reply)
    {
        if (reply.Status == HttpStatusCode.Conflict)
            return new Submission.Rejected($"The IBM instance's allowance is used up. {reply.Error}");
        if (reply.Status == HttpStatusCode.TooManyRequests)
            return new Submission.Deferred(reply.RetryAfter ?? RetryDelay, "IBM asked to wait before submitting");
        if (reply.Refused)
            return new Submission.Rejected($"IBM refused the job. {reply.Error}");
        var id = reply.Content.Field("id")?.GetString()
            ?? throw new BackendUnavailableException("IBM's reply held no job id.");
        return new Submission.Accepted(id);
    }

    private static bool IsBackendName(string name) =>
        name.Length is > 0 and <= LongestBackendName && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-');

    private static string Path(DeviceDefinition device)
    {
        var name = device.Ibm?.Backend
            ?? throw new InvalidInputException("An ibm device needs \"ibm\":{\"backend\":\"ibm_fez\"}.");
        Require.That(IsBackendName(name), $"{Require.Quote(name)} is not the name of an IBM backend.");
        Require.That(
            !name.StartsWith("mock_", StringComparison.OrdinalIgnoreCase),
            "IBM's mock backends return random data, which must never be fitted. Use dryRun to price a sweep."
        );
        return $"backends/{name}";
    }

    private async Task<IbmProperties> PropertiesAsync(string path)
    {
        var reply = await ibm.GetAsync($"{path}/properties");
        return IbmProperties.Read(reply.Content);
    }

    /// <summary>Why a job cannot be submitted now, if anything stands in its way.</summary>
    private async Task<Submission?> ObstacleAsync(DeviceDefinition device) =>
        await OfflineAsync(device) ?? await AllowanceUsedUpAsync() ?? await TooFrequentAsync();

    private async Task<Submission?> OfflineAsync(DeviceDefinition device)
    {
        var reply = await ibm.GetAsync($"{Path(device)}/status");
        var status = $"{reply.Content.Field("status")}";
        var switchedOff = reply.Content.Field("state")?.ValueKind == JsonValueKind.False;
        var offline = switchedOff || status is "paused" or "offline" or "internal";
        if (!offline)
            return null;
        return new Submission.Deferred(
            OfflineRetryDelay,
            $"{device.Ibm!.Backend} is paused or offline at IBM ({status}); waiting for it"
        );
    }

    private async Task<Submission?> AllowanceUsedUpAsync() =>
        await jobs.UsedUpAllowanceAsync() is { } cause ? new Submission.Rejected(cause) : null;

    private async Task<Submission?> TooFrequentAsync() =>
        await limiter.TakeAsync() is { } wait
            ? new Submission.Deferred(wait, "keeping to IBM's five submissions a minute")
            : null;
}
