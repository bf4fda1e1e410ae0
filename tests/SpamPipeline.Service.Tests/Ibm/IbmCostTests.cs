using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Service.Migration;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Tests;

public sealed class IbmCostTests : IAsyncDisposable
{
    private const string ThreeHoursAndMore = """{"qubits":[0],"shots":300000}""";
    private const string Probe = """{"qubits":[0],"protocols":["readout"],"shots":4096}""";

    private readonly Pipeline _pipeline;
    private readonly IbmStandIn _ibm;

    public IbmCostTests()
    {
        _pipeline = new Pipeline(services => services.AddSingleton(_ => _ibm!.Account()));
        _ibm = new IbmStandIn(_pipeline.Clock);
    }

    private ApiClient Api => _pipeline.Api;

    public async ValueTask DisposeAsync()
    {
        await _ibm.DisposeAsync();
        _pipeline.Dispose();
        Assert.Empty(_ibm.Violations);
    }

    [Fact]
    public async Task Jobs_are_split_so_that_each_has_room_within_three_hours()
    {
        var meter = await AddAsync(new IbmMeter(Delay: 4000));
        SkipTheShots();
        var sweep = await _pipeline.SweepAsync(ThreeHoursAndMore);
        Assert.All(_ibm.Jobs, job => Assert.InRange(job.Cap / meter.Seconds(job), 1.49, 1.51));
        Assert.Equal((2, 2), (_ibm.Jobs.Count, (int)sweep.Number("cost.jobs")));
        Assert.Equal(3_000_000, _ibm.Jobs.Sum(job => job.Executions));
    }

    [Fact]
    public async Task A_circuit_that_alone_takes_over_three_hours_is_refused()
    {
        await AddAsync(new IbmMeter(Delay: 4000));
        var refusal = await Api.RefusedAsync(400, "POST", "devices/lab/sweeps", new { shots = 30_000_000 });
        Assert.Contains("a job may take 10,800 s", refusal);
    }

    [Fact]
    public async Task A_sweep_stored_without_a_tariff_keeps_its_one_job()
    {
        await AddAsync(new IbmMeter(Delay: 4000));
        SkipTheShots();
        var sweeps = _pipeline.Get<SweepStore>();
        var model = await sweeps.GetAsync(await _pipeline.StartAsync(ThreeHoursAndMore));
        await Api.PostAsync($"sweeps/{model.Id}/cancel");
        var id = Keys.Id(_pipeline.Clock.GetUtcNow(), "earlier");
        var plan = await sweeps.PlanAsync(model.Id) with { Id = id };
        var asFirstStored = JsonNode.Parse(Core.Text.Json.Write(plan))!.AsObject();
        asFirstStored.Remove("tariff");
        asFirstStored.Remove("limits");
        await _pipeline.Get<Documents>().PutBlobAsync(SweepStore.Path(id, "plan"), asFirstStored);
        await sweeps.CreateAsync(model with { Id = id }, plan);
        await new PlanMigration(_pipeline.Get<Documents>()).RunAsync(new("lab"));

        for (var attempt = 0; attempt < 2; attempt++)
        {
            await Api.PostAsync($"sweeps/{id}/resume");
            await _pipeline.DrainAsync();
        }

        Assert.Equal(3_000_000, Assert.Single(_ibm.Jobs).Executions);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(250)]
    [InlineData(4000)]
    public async Task The_first_quote_is_near_the_charge_at_any_delay(double delay)
    {
        var meter = await AddAsync(new IbmMeter(delay));
        SkipTheShots();
        var sweep = await _pipeline.SweepAsync("""{"qubits":[0],"shots":200000}""");
        Assert.InRange(sweep.Number("cost.seconds") / _ibm.Jobs.Sum(meter.Seconds), 0.95, 1.05);
    }

    [Theory]
    [InlineData(3.3, 1200)]
    [InlineData(8, 10)]
    public async Task Quotes_follow_what_the_device_was_charged(double secondsPerJob, double microsecondsPerShot)
    {
        await AddAsync(new IbmMeter(Delay: 4000, secondsPerJob, microsecondsPerShot));
        var first = await _pipeline.SweepAsync(Probe);
        var charged = first.Number("chargedSeconds");
        Assert.InRange(first.Number("cost.seconds") / charged, 0.7, 0.9);

        await _pipeline.SweepAsync(Probe);
        var quote = await QuoteAsync(Probe);
        Assert.Equal(2, quote.Number("pricedFromJobs"));
        Assert.InRange(quote.Number("cost.seconds") / charged, 0.97, 1.03);

        await AddAsync(new IbmMeter(Delay: 250));
        Assert.Null((await QuoteAsync(Probe))["pricedFromJobs"]);
    }

    [Fact]
    public async Task A_job_stopped_at_its_cap_raises_the_next_cap_and_a_failed_one_lowers_nothing()
    {
        var meter = await AddAsync(new IbmMeter(Delay: 4000, MicrosecondsPerShot: 4000));
        SkipTheShots();
        await _pipeline.SweepAsync(Probe);
        Assert.Null((await QuoteAsync(Probe))["pricedFromJobs"]);

        _ibm.OnCreate = meter.Run;
        Assert.Contains("cost cap", (await _pipeline.SweepAsync(Probe)).Text("error"));
        Assert.Equal("completed", (await _pipeline.SweepAsync(Probe)).Text("status"));
    }

    [Fact]
    public async Task The_shots_that_would_fit_finish_on_a_machine_a_tenth_slower_than_quoted()
    {
        await AddAsync(new IbmMeter(Delay: 4000, SecondsPerJob: 4, MicrosecondsPerShot: 400), budget: "null");
        static string With(double shots) => $$"""{"qubits":[0],"protocols":["readout"],"shots":{{shots}}}""";
        var shots = (await QuoteAsync(With(16_384))).Number("budget.shotsThatFit");
        Assert.Null((await QuoteAsync(With(shots))).At("budget")!["tight"]);

        // 3.5 s and 14,000 shots of 4,012 µs are 59.7 s of the 60 s allowed.
        var tight = (await QuoteAsync(With(7000)))["budget"]!;
        Assert.Equal((true, true, shots), ((bool)tight["fits"]!, (bool)tight["tight"]!, tight.Number("shotsThatFit")));

        Assert.Equal("completed", (await _pipeline.SweepAsync(With(shots))).Text("status"));
        Assert.InRange(Assert.Single(_ibm.Jobs).Charge, 50, 60);
    }

    /// <summary>A job that fails has no results, so millions of shots need not be drawn.</summary>
    private void SkipTheShots() => _ibm.OnCreate = job => job.Ending = "Failed";

    private Task<JsonNode> QuoteAsync(string settings) =>
        Api.PostAsync("devices/lab/sweeps", settings.Replace("{", """{"dryRun":true,""", StringComparison.Ordinal));

    private async Task<IbmMeter> AddAsync(IbmMeter meter, string budget = "{}")
    {
        _ibm.Machines["ibm_cx"].Configuration["default_rep_delay"] = meter.Delay;
        _ibm.OnCreate = meter.Run;
        await Api.PutAsync("devices/lab", $$"""{"backend":"ibm","ibm":{"backend":"ibm_cx"},"budget":{{budget}}}""");
        return meter;
    }
}
