using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>No sweep waits for ever, and results that were paid for can still be had.</summary>
public sealed class IbmPatienceTests : IbmTestBase
{
    private const string Small = """{"qubits":[0,1],"shots":256}""";
    private const string Job = "GET /api/v1/jobs/job0";
    private const string Results = $"{Job}/results";
    private const string Metrics = $"{Job}/metrics";
    private const string Cancel = "POST /api/v1/jobs/job0/cancel";

    /// <summary>More messages than any of these sweeps needs to end.</summary>
    private const int MostMessages = 150;

    private TimeSpan _pause;

    [Theory]
    [InlineData(Results, 204)]
    [InlineData(Results, 400)]
    [InlineData(Results, 403)]
    [InlineData(Results, 404)]
    [InlineData(Results, 500)]
    [InlineData(Job, 403)]
    [InlineData(Job, 404)]
    public async Task Results_out_of_reach_fail_the_sweep_and_resuming_it_collects_them(string request, int status)
    {
        AnswerSlowly(request, status);
        var sweep = await SweepAsync();
        Assert.Equal("failed", sweep.Text("status"));
        Assert.Contains($"IBM answered {status}", sweep.Text("error"));
        Assert.Contains("Resume", sweep.Text("error"));

        Ibm.Fault = _ => null;
        sweep = await ResumeAsync(sweep);
        Assert.Equal("completed", sweep.Text("status"));
        var job = Assert.Single(Ibm.Jobs);
        Assert.Equal(job.Created + job.Duration, (DateTimeOffset)sweep["measuredAt"]!);
        Assert.Equal(job.Charge, sweep.Number("chargedSeconds"));
    }

    [Fact]
    public async Task One_jobs_late_results_join_those_of_the_others()
    {
        AnswerSlowly(Results, 403);
        var sweep = await SweepAsync("""{"qubits":[0,1],"shots":256,"protocols":["bayes"]}""");
        Assert.Contains("Resume", sweep.Text("error"));

        Ibm.Fault = _ => null;
        Assert.Equal("completed", (await ResumeAsync(sweep)).Text("status"));
        Assert.Equal(2, Ibm.Jobs.Count);
    }

    [Theory]
    [InlineData(400)]
    [InlineData(403)]
    [InlineData(500)]
    public async Task Results_do_not_wait_for_metrics(int status)
    {
        Ibm.Fault = seen => seen == Metrics ? status : null;
        var sweep = await SweepAsync();
        Assert.Equal("completed", sweep.Text("status"));
        Assert.Null(sweep["chargedSeconds"]);
    }

    [Fact]
    public async Task Without_metrics_late_results_are_dated_from_when_the_job_was_first_seen_completed()
    {
        Ibm.Fault = seen => seen is Metrics or Results ? 403 : null;
        var sweep = await SweepAsync();
        Pipeline.Clock.Advance(TimeSpan.FromDays(3));
        Ibm.Fault = seen => seen == Metrics ? 403 : null;

        var measuredAt = (DateTimeOffset)(await ResumeAsync(sweep))["measuredAt"]!;
        var finishedAt = Ibm.Jobs[0].Created + Ibm.Jobs[0].Duration;
        Assert.InRange(measuredAt, finishedAt, finishedAt.AddMinutes(5));
    }

    [Theory]
    [InlineData(true, "allowance is used up until 2026-03-20")]
    [InlineData(false, "still queued at IBM after 7 days")]
    public async Task A_job_that_stays_queued_is_cancelled(bool atLimit, string cause)
    {
        StayQueued(atLimit);
        AnswerSlowly(Job, status: null);
        var sweep = await SweepAsync();
        Assert.Equal("failed", sweep.Text("status"));
        Assert.Contains(cause, sweep.Text("error"));
        Assert.Equal("Cancelled", Assert.Single(Ibm.Jobs).Ending);
    }

    [Fact]
    public async Task A_job_that_completes_just_before_it_would_be_cancelled_is_collected()
    {
        StayQueued(atLimit: true);
        Ibm.OnCancel = job => job.Duration = Pipeline.Clock.GetUtcNow() - job.Created;
        Assert.Equal("completed", (await SweepAsync()).Text("status"));
    }

    [Fact]
    public async Task A_queued_job_that_cannot_be_cancelled_is_named()
    {
        StayQueued(atLimit: true);
        AnswerSlowly(Cancel, 403);
        var sweep = await SweepAsync();
        Assert.Equal("failed", sweep.Text("status"));
        Assert.Contains("job0", sweep.Text("error"));
    }

    [Fact]
    public async Task A_submission_that_is_never_answered_clearly_is_given_up()
    {
        AnswerSlowly("POST /api/v1/jobs", 503);
        Assert.Equal("failed", (await SweepAsync()).Text("status"));
    }

    [Fact]
    public async Task A_refusal_keeps_all_that_IBM_said_but_the_token()
    {
        Ibm.Fault = seen => seen == "POST /api/v1/jobs" ? 400 : null;
        Assert.Equal(
            "IBM refused the job. IBM answered 400 (code 1234, trace trace-77): "
                + "Trouble for Bearer ***. Ask your administrator. https://example.org/errors",
            (await SweepAsync()).Text("error")
        );
    }

    [Fact]
    public async Task A_failed_job_keeps_its_reason_code()
    {
        Ibm.OnCreate = job => (job.Ending, job.ReasonCode) = ("Failed", 1517);
        Assert.EndsWith("The fridge is warm. (reason code 1517)", (await SweepAsync()).Text("error"));
    }

    private void StayQueued(bool atLimit) =>
        Ibm.OnCreate = job => (job.Duration, Ibm.Exhausted) = (TimeSpan.FromDays(1000), atLimit);

    /// <summary>Hours pass after each such request, so that days of waiting take few polls.</summary>
    private void AnswerSlowly(string request, int? status) =>
        Ibm.Fault = seen =>
        {
            if (seen != request)
                return null;
            _pause = TimeSpan.FromHours(3);
            return status;
        };

    private async Task<JsonNode> SweepAsync(string settings = Small)
    {
        await AddAsync();
        return await FinishAsync(await Pipeline.StartAsync(settings));
    }

    private async Task<JsonNode> ResumeAsync(JsonNode sweep)
    {
        await Pipeline.Api.PostAsync($"sweeps/{sweep.Text("id")}/resume");
        return await FinishAsync(sweep.Text("id"));
    }

    private async Task<JsonNode> FinishAsync(string id)
    {
        for (var message = 0; message < MostMessages; message++)
        {
            await Pipeline.DrainAsync(most: 1);
            Pipeline.Clock.Advance(_pause);
            _pause = TimeSpan.Zero;
        }

        return await Pipeline.Api.GetAsync($"sweeps/{id}");
    }
}
