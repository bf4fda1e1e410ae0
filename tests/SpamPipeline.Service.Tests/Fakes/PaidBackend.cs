using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Planning;
using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Tests;

/// <summary>
/// A remote machine with small jobs that take two polls, and that show under their tag only after a while.
/// </summary>
internal sealed class PaidBackend(TimeProvider clock) : IBackend
{
    private readonly SimulatorBackend _machine = new(clock);
    private readonly Dictionary<string, int> _polls = [];

    public string Name => BackendNames.Simulator;

    public JobLimits Limits => new(Executions: 32 * 128);

    public TimeSpan SubmitGrace => TimeSpan.FromMinutes(2);

    public List<(string Tag, DateTimeOffset At)> Submitted { get; } = [];

    /// <summary>Runs before and after the machine takes a job.</summary>
    public Func<Task> OnSubmit { get; set; } = () => Task.CompletedTask;

    public Task<DeviceDefinition> ResolveAsync(DeviceDefinition device) => _machine.ResolveAsync(device);

    public Task<string?> FindAsync(Job job) =>
        Task.FromResult(
            Submitted.Any(known => known.Tag == job.Tag && clock.GetUtcNow() - known.At > TimeSpan.FromSeconds(30))
                ? job.Tag
                : null
        );

    public async Task<Submission> SubmitAsync(Job job)
    {
        await OnSubmit();
        Submitted.Add((job.Tag, clock.GetUtcNow()));
        await OnSubmit();
        return new Submission.Accepted(job.Tag);
    }

    public async Task<JobProgress> PollAsync(Job job, string id) =>
        (_polls[id] = _polls.GetValueOrDefault(id) + 1) < 3
            ? new JobProgress.Pending(TimeSpan.FromSeconds(10), "queued")
            : await _machine.PollAsync(job, id);
}
