using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Tests;

public class TelemetryTests
{
    [Fact]
    public async Task A_sweep_can_be_followed_by_its_id_through_every_stage()
    {
        var (spans, statuses) = (new ConcurrentQueue<Activity>(), new ConcurrentQueue<object?>());
        using var traces = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Telemetry.Name,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(traces);
        using var metrics = new MeterListener
        {
            InstrumentPublished = (instrument, listener) => listener.EnableMeasurementEvents(instrument),
        };
        metrics.SetMeasurementEventCallback<long>(
            (instrument, _, tags, _) =>
            {
                if (instrument.Name == "spam.sweeps" && tags[1].Value is "traced")
                    statuses.Enqueue(tags[0].Value);
            }
        );
        metrics.Start();

        using var pipeline = new Pipeline();
        await pipeline.Api.PutAsync("devices/traced", new { qubitCount = 1 });
        var id = (await pipeline.Api.PostAsync("devices/traced/sweeps")).Text("id");
        await pipeline.DrainAsync();

        Assert.Equal(
            ["pair-circuits", "jobs", "pair-results", "calibrations"],
            spans.Where(span => Equals(span.GetTagItem("SweepId"), id)).Select(span => span.OperationName).Distinct()
        );
        Assert.Equal(["planned", "waiting", "fitting", "completed"], statuses);
    }
}
