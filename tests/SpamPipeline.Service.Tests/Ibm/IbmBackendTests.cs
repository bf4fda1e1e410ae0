using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Scheduling;

namespace SpamPipeline.Service.Tests;

public sealed class IbmBackendTests : IAsyncDisposable, ILoggerProvider, ILogger
{
    private const string Small = """{"qubits":[0,1],"shots":256}""";
    private const string Create = "POST /api/v1/jobs";

    private readonly ConcurrentQueue<string> _log = new();
    private readonly Pipeline _pipeline;
    private readonly IbmStandIn _ibm;
    private string _key = IbmStandIn.Key;

    public IbmBackendTests()
    {
        _pipeline = new Pipeline(services =>
            services
                .AddSingleton(_ => _ibm!.Account(_key))
                .AddLogging(logging => logging.SetMinimumLevel(LogLevel.Trace).AddProvider(this))
        );
        _ibm = new IbmStandIn(_pipeline.Clock);
    }

    private ApiClient Api => _pipeline.Api;

    /// <summary>
    /// In every test, the service saw nothing that it would refuse, and no secret was stored or logged.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        await _ibm.DisposeAsync();
        _pipeline.Dispose();
        Assert.Empty(_ibm.Violations);
        Assert.DoesNotContain(_pipeline.Store.Contents.Concat(_log), text =>
            text.Contains("secret-", StringComparison.Ordinal)
        );
    }

    /// <summary>Every qubit is separated but the last, whose only coupler is broken.</summary>
    [Theory]
    [InlineData("ibm_cx", false)]
    [InlineData("ibm_cz", false)]
    [InlineData("ibm_ecr", true)]
    public Task A_whole_sweep_is_one_job_and_finds_the_machines_errors(string backend, bool encoded) =>
        AssertWholeSweepAsync(backend, encoded, separated: IbmMachine.QubitCount - 1);

    [Theory]
    [NeedsData]
    [InlineData("fez", false, 154)]
    [InlineData("brisbane", true, 127)]
    public Task A_whole_sweep_of_a_real_layout_is_one_job_and_finds_its_errors(string name, bool encoded, int separated)
    {
        _ibm.Machines[$"ibm_{name}"] = IbmMachine.Real(name);
        return AssertWholeSweepAsync($"ibm_{name}", encoded, separated);
    }

    [Theory]
    [InlineData("ibm_cz")]
    [InlineData("ibm_ecr")]
    public async Task Cooling_and_joint_run_natively(string backend)
    {
        await AddAsync(backend);
        var sweep = await _pipeline.SweepAsync(
            """{"qubits":[0,1],"groups":[[0,1]],"shots":1024,"protocols":["cooling","joint"]}"""
        );
        Assert.Equal("completed", sweep.Text("status"));
        var latest = await _pipeline.LatestAsync();
        Assert.InRange(latest.Number("qubits.0.cooling.kept.value"), 0.8, 1);
        Assert.InRange(latest.Number("joint.0.probabilities.0.value"), 0.9, 1);
    }

    [Theory]
    [InlineData("ibm_cx")]
    [InlineData("ibm_cz")]
    [InlineData("ibm_ecr")]
    public async Task The_layout_is_refreshed_before_each_sweep_and_every_protocol_runs_natively(string backend)
    {
        await AddAsync(backend);
        _ibm.Machines[backend].Break(0, 1);

        var sweep = await _pipeline.SweepAsync(
            """
            {"qubits":[0,1],"shots":256,"protocols":["bounds","bayes","detector","pauli","parallel","pingpong",
             "crosstalk"],
             "pauli":{"depths":[1,2,3]}}
            """
        );
        Assert.Equal(("completed", _ibm.Jobs.Count), (sweep.Text("status"), (int)sweep.Number("cost.jobs")));
        Assert.Equal("noAncilla", (await _pipeline.LatestAsync()).Text("qubits.0.status"));
        var broken = (await Api.GetAsync("devices/lab")).Items("brokenCouplings");
        Assert.Equal(
            ["0-1", "2-3", "4-5"],
            broken.Select(pair => string.Join('-', pair.AsArray().GetValues<int>().Order())).Order()
        );
    }

    [Fact]
    public async Task Jobs_are_split_at_the_execution_limit_and_submitted_five_a_minute()
    {
        await AddAsync(budget: "{}");
        _ibm.OnCreate = job => job.Ending = "Failed";
        var sweep = await _pipeline.SweepAsync("""{"qubits":[0],"shots":8000000}""");
        Assert.Equal(Enumerable.Repeat(10_000_000L, 8), _ibm.Jobs.Select(job => job.Executions));
        Assert.Equal(8, sweep.Number("cost.jobs"));
    }

    [Fact]
    public async Task A_token_is_renewed_when_it_expires_and_when_it_is_revoked()
    {
        await AddAsync();
        _ibm.OnCreate = job => job.Duration = TimeSpan.FromHours(2.5);
        _ibm.RevokeTokens();
        Assert.Equal("completed", (await _pipeline.SweepAsync(Small)).Text("status"));
        Assert.Equal(4, _ibm.TokensIssued);
    }

    [Theory]
    [InlineData(Create, 429, 2)]
    [InlineData(Create, 503, 1)]
    [InlineData(Create, -1, 1)]
    [InlineData(Create, -504, 1)]
    [InlineData("GET /api/v1/jobs/job0", 429, 2)]
    [InlineData("GET /api/v1/jobs/job0", 500, 60)]
    [InlineData("GET /api/v1/jobs/job0", 302, 2)]
    [InlineData("GET /api/v1/jobs/job0/results", 204, 3)]
    [InlineData("GET /api/v1/jobs/job0/results", 502, 9)]
    [InlineData("GET /api/v1/backends/ibm_cx/status", 503, 9)]
    public async Task A_passing_fault_or_a_lost_reply_ends_in_one_job_and_a_calibration(
        string request,
        int status,
        int times
    )
    {
        await AddAsync();
        _ibm.Fault = seen =>
        {
            if (seen.EndsWith("elsewhere", StringComparison.Ordinal))
                throw new InvalidOperationException("A redirect was followed.");
            return seen == request && times-- > 0 ? status : null;
        };
        var sweep = await _pipeline.SweepAsync(Small);
        Assert.True(sweep.Text("status") == "completed" && times <= 0, sweep.ToJsonString());
        Assert.Single(_ibm.Jobs);
        Assert.Empty(sweep.Items("deadLetters"));
    }

    [Theory]
    [InlineData("failed", "failed at IBM. The fridge is warm.", 299)]
    [InlineData("cancelled", "was cancelled at IBM", 299)]
    [InlineData("capped", "ran past its cost cap", 299)]
    [InlineData("exhausted", "allowance is used up until 2026-03-20", 300)]
    [InlineData("refused", "allowance is used up", 300)]
    [InlineData("paused", "paused or offline", 300)]
    [InlineData("no results", "IBM has no results", 297)]
    public async Task A_lasting_fault_ends_in_a_clear_status_and_books_only_what_was_charged(
        string fault,
        string cause,
        double remaining
    )
    {
        await AddAsync();
        (_ibm.Exhausted, _ibm.Paused) = (fault == "exhausted", fault == "paused");
        _ibm.OnCreate = job =>
            (job.Ending, job.ReasonCode) = fault switch
            {
                "failed" => ("Failed", null),
                "cancelled" => ("Cancelled", null),
                "capped" => ("Cancelled", 1305),
                _ => ("Completed", (int?)null),
            };
        _ibm.Fault = seen =>
            fault switch
            {
                "refused" when seen == Create => 409,
                "no results" when seen.EndsWith("results", StringComparison.Ordinal) => 204,
                _ => null,
            };
        var sweep = await _pipeline.SweepAsync(Small);
        Assert.Equal("failed", sweep.Text("status"));
        Assert.Contains(cause, sweep.Text("error"));
        Assert.Equal(remaining, await RemainingAsync());
    }

    [Fact]
    public async Task A_paused_machine_is_waited_for_and_a_cancelled_sweep_cancels_its_job()
    {
        await AddAsync();
        _ibm.Paused = true;
        var id = await _pipeline.StartAsync(Small);
        await _pipeline.DrainAsync(most: 6);
        Assert.Contains("paused", (await Api.GetAsync($"sweeps/{id}")).Text("jobs.0.note"));
        Assert.Empty(_ibm.Jobs);

        _ibm.Paused = false;
        await _pipeline.DrainAsync(most: 2);
        await Api.PostAsync($"sweeps/{id}/cancel");
        await _pipeline.DrainAsync();
        Assert.Equal("Cancelled", Assert.Single(_ibm.Jobs).Ending);
        Assert.Equal(299, await RemainingAsync());
    }

    [Theory]
    [InlineData("""{"backend":"mock_fez"}""", "random data")]
    [InlineData("""{"backend":"ibm_nowhere"}""", "no backend 'ibm_nowhere'")]
    [InlineData("""{"backend":"../../x"}""", "not the name")]
    [InlineData("""{"backend":"ibm_cz","url":"http://127.0.0.1:9"}""", "'ibm.url' is not known")]
    [InlineData("null", "needs \"ibm\"")]
    public async Task A_device_that_cannot_be_trusted_is_refused(string settings, string cause) =>
        Assert.Contains(
            cause,
            await Api.RefusedAsync(400, "PUT", "devices/lab", $$"""{"backend":"ibm","ibm":{{settings}}}""")
        );

    [Theory]
    [InlineData("secret-but-wrong", "IBM refused the API key. Check IBM_QUANTUM_API_KEY.")]
    [InlineData("", "Set IBM_QUANTUM_API_KEY to")]
    public async Task A_missing_or_wrong_key_is_named_and_never_echoed(string key, string cause)
    {
        _key = key;
        Assert.StartsWith(
            cause,
            await Api.RefusedAsync(400, "PUT", "devices/lab", """{"backend":"ibm","ibm":{"backend":"ibm_cz"}}""")
        );
    }

    [Fact]
    public async Task A_free_schedule_imports_each_new_report_once_and_runs_nothing()
    {
        await Api.PutAsync(
            "devices/lab",
            """{"backend":"ibm","ibm":{"backend":"ibm_cx"},"schedules":[{"cron":"0 * * * *","import":true}]}"""
        );
        foreach (var reported in new[] { "2026-02-28T00:00:00Z", "2026-02-28T00:00:00Z", "2026-03-01T02:30:00Z" })
        {
            _ibm.Machines["ibm_cx"].Properties["last_update_date"] = reported;
            _pipeline.Clock.Advance(TimeSpan.FromHours(1));
            await _pipeline.Get<Scheduler>().StartDueAsync();
        }

        Assert.Equal(2, (await Api.GetAsync("devices/lab/calibrations")).Items("calibrations").Length);
        Assert.Equal(0.021, (await _pipeline.LatestAsync()).Number("qubits.0.spam0.value"));
        Assert.Empty(_ibm.Jobs);
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void IDisposable.Dispose() { }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => _log.Enqueue($"{formatter(state, exception)} {exception}");

    private async Task AssertWholeSweepAsync(string backend, bool encoded, int separated)
    {
        _ibm.Encoded = encoded;
        await AddAsync(backend);
        var sweep = await _pipeline.SweepAsync("""{"protocols":["separate"],"shots":4096}""");
        Assert.True(sweep.Text("status") == "completed", sweep.ToJsonString());
        var job = Assert.Single(_ibm.Jobs);
        Assert.Equal(
            (job.Executions, job.Charge),
            ((long)sweep.Number("cost.executions"), sweep.Number("chargedSeconds"))
        );
        Assert.InRange(job.Cap, sweep.Number("cost.seconds"), 60);

        var calibration = await _pipeline.LatestAsync();
        Assert.Equal(job.Created + job.Duration, (DateTimeOffset)calibration["measuredAt"]!);
        var qubits = calibration.Items("qubits").Where(qubit => qubit["preparation"] is not null).ToList();
        Assert.Equal(separated, qubits.Count);
        Assert.All(qubits, qubit =>
            Assert.Equal(
                IbmJob.Truth((int)qubit.Number("qubit")).Preparation,
                qubit.Number("preparation.value"),
                4.5 * qubit.Number("preparation.stdError")
            )
        );
        Assert.Equal(300 - job.Charge, await RemainingAsync(backend));
    }

    private Task<JsonNode> AddAsync(string backend = "ibm_cx", string budget = "null") =>
        Api.PutAsync("devices/lab", $$"""{"backend":"ibm","ibm":{"backend":"{{backend}}"},"budget":{{budget}}}""");

    private async Task<double> RemainingAsync(string backend = "ibm_cx")
    {
        await AddAsync(backend, """{"secondsPerPeriod":300}""");
        return (await Api.PostAsync("devices/lab/sweeps", new { dryRun = true })).Number("budget.allowedSeconds");
    }
}
