using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Sweeps;

/// <summary>
/// Logs, traces and metrics. Logs and traces carry the sweep's id; metrics do not, since each id would be a new series.
/// </summary>
internal sealed partial class Telemetry(ILogger<Telemetry> log)
{
    public const string Name = "SpamPipeline";

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);
    private static readonly Histogram<double> Stages = Meter.CreateHistogram<double>(
        "spam.stage.duration",
        "s",
        "Time to handle a message"
    );
    private static readonly Counter<long> Sweeps = Meter.CreateCounter<long>(
        "spam.sweeps",
        description: "Sweeps that reached a status"
    );
    private static readonly Counter<long> DeadLetters = Meter.CreateCounter<long>("spam.dead_letters");

    /// <summary>Runs a stage's work in a span and a log scope, and times it.</summary>
    public async Task ObserveAsync(string queue, StageMessage message, Func<Task> work)
    {
        using var span = Source.StartActivity(queue, ActivityKind.Consumer);
        span?.SetTag("SweepId", message.SweepId);
        span?.SetTag("Index", message.Index);
        using var scope = log.BeginScope(
            new Dictionary<string, object> { ["SweepId"] = message.SweepId, ["Queue"] = queue }
        );
        var start = Stopwatch.GetTimestamp();
        var outcome = "ok";
        try
        {
            await work();
        }
        catch (Exception error)
        {
            outcome = "error";
            span?.SetStatus(ActivityStatusCode.Error, error.Message);
            LogFailed(error, queue, message.SweepId);
            throw;
        }
        finally
        {
            Stages.Record(Stopwatch.GetElapsedTime(start).TotalSeconds, new("queue", queue), new("outcome", outcome));
        }
    }

    public void StatusChanged(Sweep sweep)
    {
        Sweeps.Add(1, new("status", Json.Name(sweep.Status)), new("device", sweep.Device));
        LogStatus(sweep.Id, sweep.Device, sweep.Status);
    }

    public void DeadLetter(string queue, string? sweepId, string cause)
    {
        DeadLetters.Add(1, new KeyValuePair<string, object?>("queue", queue));
        LogDeadLetter(queue, sweepId, Require.Printable(cause));
    }

    [LoggerMessage(LogLevel.Information, "Sweep {SweepId} of {Device} is {Status}")]
    private partial void LogStatus(string sweepId, string device, SweepStatus status);

    [LoggerMessage(LogLevel.Warning, "A message on {Queue} for sweep {SweepId} failed")]
    private partial void LogFailed(Exception error, string queue, string sweepId);

    [LoggerMessage(LogLevel.Error, "A message on {Queue} for sweep {SweepId} is a dead letter: {Cause}")]
    private partial void LogDeadLetter(string queue, string? sweepId, string cause);
}
