using System.Text.RegularExpressions;
using SpamPipeline.Service.Scheduling;

namespace SpamPipeline.Service.Tests;

public sealed class BudgetTests : IDisposable
{
    /// <summary>With the default delay and the 10 µs beyond it, a shot takes 350 µs.</summary>
    private const string Timing = """ "durations":{"pulse":0,"twoQubitGate":0,"measurement":90} """;

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_dry_run_prices_each_protocol_at_what_it_adds()
    {
        await Api.PutAsync("devices/lab", $$"""{"qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cx",{{Timing}}}""");
        var quote = await Api.PostAsync(
            "devices/lab/sweeps",
            """{"protocols":["bayes","separate"],"shots":1000,"dryRun":true}"""
        );
        Assert.Equal(
            [("readout", 2000), ("separate", 8000), ("bayes", 7000)],
            quote["byProtocol"]!.AsObject().Select(entry => (entry.Key, (int)entry.Value!.Number("executions")))
        );
        Assert.Equal(3.5 + 17_000 * 0.00035, quote.Number("cost.seconds"), 1e-9);
    }

    [Fact]
    public async Task A_sweep_over_budget_is_refused_with_its_price_and_what_fits_until_the_period_rolls_on()
    {
        await Api.PutAsync(
            "devices/lab",
            $$$"""
            {{{{Pipeline.Line}}},"usdPerSecond":1.6,{{{Timing}}},
             "budget":{"secondsPerSweep":31.5,"secondsPerPeriod":64,"periodDays":7}}
            """
        );
        var refusal = await Api.RefusedAsync(422, "POST", "devices/lab/sweeps");
        Assert.StartsWith(
            "The sweep would take 118.2 s of machine time (USD 189.10), and the device's budget allows 31.5 s now.",
            refusal
        );

        // Two rounds of ten settings at 350 µs a shot, in the 28 s that the job's own 3.5 s leave.
        Assert.Equal("4000", Regex.Match(refusal, @"shots at (\d+)").Groups[1].Value);
        await _pipeline.StartAsync(new { shots = 4000 });
        await _pipeline.SweepAsync(new { shots = 4000 });
        Assert.Contains(
            "No number of shots fits",
            await Api.RefusedAsync(422, "POST", "devices/lab/sweeps", new { shots = 32 })
        );
        Assert.Equal(2, (await Api.GetAsync("devices/lab/sweeps")).Items("sweeps").Length);
        _pipeline.Clock.Advance(TimeSpan.FromDays(7));
        Assert.Equal("completed", (await _pipeline.SweepAsync(new { shots = 4000 })).Text("status"));
    }

    [Fact]
    public async Task A_frequent_probe_does_not_starve_a_rare_sweep_and_a_refusal_is_shown()
    {
        await Api.PutAsync(
            "devices/lab",
            $$"""
            {{{Pipeline.Line}},"budget":{"secondsPerSweep":20},"schedules":[
              {"cron":"* * * * *","protocols":["readout"],"shots":64},{"cron":"2 0 * * *","shots":64},
               {"cron":"1 0 * * *","shots":100000}]}
            """
        );
        for (var minute = 0; minute < 5; minute++)
        {
            _pipeline.Clock.Advance(TimeSpan.FromMinutes(1));
            await _pipeline.Get<Scheduler>().StartDueAsync();
            await _pipeline.DrainAsync();
        }

        Assert.Equal(
            [1, 1, 2, 1, 1],
            (await Api.GetAsync("devices/lab/sweeps")).Items("sweeps").Select(sweep => sweep.Items("protocols").Length)
        );
        Assert.Contains(
            "budget allows 20 s",
            (await Api.GetAsync("devices/lab/schedules")).Text("schedules.2.refusal")
        );
    }

    [Fact]
    public async Task A_target_precision_is_reached_by_the_median_qubit_and_the_reply_names_those_that_miss_it()
    {
        await Api.PutAsync("devices/lab", new { preset = "yu-wei-7" });
        Assert.Contains(
            "earlier calibration",
            await Api.RefusedAsync(400, "POST", "devices/lab/sweeps", new { precision = 0.0005 })
        );
        await _pipeline.SweepAsync(new { seed = 1 });
        Assert.Contains(
            "takes the place of shots",
            await Api.RefusedAsync(400, "POST", "devices/lab/sweeps", new { precision = 0.0005, shots = 16384 })
        );

        var sweep = await _pipeline.SweepAsync(new { precision = 0.0005, seed = 2 });
        var errors = (await _pipeline.LatestAsync())
            .Items("qubits")
            .Select(qubit => qubit.Number("preparation.stdError"))
            .ToList();
        Assert.Equal(0.0005, errors.Order().ElementAt(3), 0.00002);
        var missing = sweep["forecast"]!["qubitsMissingPrecision"]!.AsArray().Select(qubit => (int)qubit!).ToList();
        Assert.Equal(3, missing.Count);
        Assert.All(errors.Index(), each =>
            Assert.True(missing.Contains(each.Index) ? each.Item > 0.00048 : each.Item < 0.00052)
        );

        await Api.PostAsync($"sweeps/{sweep["id"]}/refit", new { estimator = "symmetric" });
        await _pipeline.DrainAsync();
        var refitted = await _pipeline.LatestAsync();
        var fits = refitted.Items("qubits").Select(qubit => qubit["separate"]!).ToList();
        Assert.All(fits, fit =>
            Assert.Equal(fit["symmetric"] is null ? "extrapolated" : "symmetric", (string)fit["estimator"]!)
        );
        Assert.Contains(fits, fit => fit["symmetric"] is null);
        Assert.Contains(fits, fit => fit["symmetric"] is not null);
        Assert.Contains("otherEstimator", refitted["warnings"]!.ToJsonString());
    }

    [Fact]
    public async Task A_sweep_over_budget_is_told_the_seconds_that_fit_and_those_do()
    {
        await Api.PutAsync("devices/lab", new { preset = "yu-wei-7", budget = new { secondsPerSweep = 30 } });
        var quote = await Api.PostAsync("devices/lab/sweeps", new { seconds = 60, dryRun = true });
        Assert.InRange(quote.Number("cost.seconds"), 59.8, 60);
        var seconds = quote.Number("budget.secondsThatFit");
        Assert.InRange(seconds, 29, 30);

        var sweep = await _pipeline.SweepAsync(new { seconds, seed = 1 });
        Assert.Equal(seconds, sweep.Number("cost.seconds"));
    }

    [Theory]
    [InlineData("""{"seconds":1}""", "the smallest such sweep takes")]
    [InlineData("""{"seconds":-1}""", "seconds is -1")]
    [InlineData("""{"seconds":60,"shots":100}""", "give one of the three")]
    [InlineData("""{"seconds":60,"precision":0.001}""", "give one of the three")]
    public async Task Seconds_that_cannot_be_kept_are_refused(string body, string cause)
    {
        await Api.PutAsync("devices/lab", new { preset = "yu-wei-7" });
        Assert.Contains(cause, await Api.RefusedAsync(400, "POST", "devices/lab/sweeps", body));
    }
}
