using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Cronos;

namespace SpamPipeline.Service.Tests;

/// <summary>Prices the schedule that docs/ibm.md suggests, as it is written there.</summary>
public sealed partial class SuggestedScheduleTests : IbmTestBase
{
    private const double FreeSecondsInPeriod = 600;
    private const int PeriodDays = 28;

    private static readonly DateTime Start = new(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public Task It_measures_preparation_daily_within_the_free_plan_and_the_default_budget() =>
        AssertFitsAsync("ibm_cz");

    [Theory]
    [NeedsData]
    [InlineData("fez")]
    [InlineData("brisbane")]
    public Task It_also_fits_on_a_real_layout(string name)
    {
        Ibm.Machines[$"ibm_{name}"] = IbmMachine.Real(name);
        return AssertFitsAsync($"ibm_{name}");
    }

    [GeneratedRegex("""```json\s*(\{"schedules".*?)```""", RegexOptions.Singleline)]
    private static partial Regex ScheduleBlock();

    private async Task AssertFitsAsync(string backend)
    {
        var page = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "ibm.md"));
        var definition = JsonNode.Parse(ScheduleBlock().Match(page).Groups[1].Value)!;
        definition["backend"] = "ibm";
        definition["ibm"] = new JsonObject { ["backend"] = backend };
        var device = await Pipeline.Api.PutAsync("devices/lab", definition.ToJsonString());

        var runs = new List<Run>();
        foreach (var schedule in definition.Items("schedules").Where(schedule => schedule["import"] is null))
            runs.AddRange(await RunsAsync(schedule));

        // A sweep is booked while that of 28 days before may still count, so the dearest is counted once more.
        var seconds = runs.Sum(run => run.Seconds) + runs.Max(run => run.Seconds);
        Assert.InRange(seconds, 0, Math.Min(FreeSecondsInPeriod, device.Number("budget.secondsPerPeriod")));
        Assert.Equal(PeriodDays, runs.Where(run => run.Has("repeat")).DistinctBy(run => run.At.Date).Count());
        Assert.Equal(PeriodDays / 7, runs.Count(run => run.Has("repeat") && run.Has("separate")));
    }

    private async Task<IEnumerable<Run>> RunsAsync(JsonNode schedule)
    {
        var request = schedule.DeepClone().AsObject();
        request.Remove("cron");
        request["dryRun"] = true;
        var quote = await Pipeline.Api.PostAsync("devices/lab/sweeps", request.ToJsonString());
        Assert.True((bool)quote["budget"]!["fits"]!);
        Assert.NotEqual(true, (bool?)quote["budget"]!["tight"]);

        string[] protocols = [.. quote.Items("protocols").Select(name => (string)name!)];
        var times = CronExpression.Parse(schedule.Text("cron")).GetOccurrences(Start, Start.AddDays(PeriodDays));
        return times.Select(time => new Run(time, protocols, quote.Number("cost.seconds")));
    }

    private sealed record Run(DateTime At, string[] Protocols, double Seconds)
    {
        public bool Has(string protocol) => Protocols.Contains(protocol);
    }
}
