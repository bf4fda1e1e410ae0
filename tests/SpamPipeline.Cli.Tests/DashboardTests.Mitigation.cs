using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace SpamPipeline.Cli.Tests;

/// <summary>The Mitigate box.</summary>
public sealed partial class DashboardTests
{
    [Fact]
    public async Task The_service_parses_what_is_typed_and_each_option_that_it_advises_is_there()
    {
        await AddExternalAsync("lab", 3);
        await ImportAsync(1, string.Join(',', Enumerable.Range(0, 3).Select(qubit => Qubit(qubit, 0.1, 0.2))));
        await OpenAsync();
        await At("#mitigate summary").ClickAsync();

        await MitigateAsync("""{"000":600,"111":400}""", "0 - 2");
        await ShowsAsync("#remarks", "Qubits 0–2 as bits 0 to 2");
        await MitigateAsync("{'000': 600, '111': 400}", "{0: 2, 2: 1}");
        await ShowsAsync("#remarks", "Qubits 2, _, 1 as bits 0 to 2");
        await ShowsAsync("#outcomes .caption", "Qubits 2, 1 as bits 0 to 1, bit 0 rightmost");

        await MitigateAsync("""{"0":0.55,"3":0.45}""", "0,1");
        await ShowsAsync("#notices", "set radix");
        await Expect(At("#outcomes")).ToHaveCountAsync(0);
        await At("#mitigate").GetByLabel("(radix)").SelectOptionAsync("decimal");
        await At("#mitigate").GetByLabel("(bitOrder)").SelectOptionAsync("left");
        await Button("Mitigate").Last.ClickAsync();
        await ShowsAsync("#notices", "give shots");
        await At("#mitigate").GetByLabel("(shots)").FillAsync("1000");
        await At("#mitigate").GetByLabel("(marginals)").FillAsync("1");
        await At("#mitigate").GetByLabel("Estimator").SelectOptionAsync("mixture");
        await Button("Mitigate").Last.ClickAsync();

        await ShowsAsync("#outcomes .caption", "bit 0 leftmost");
        await ShowsAsync("#outcomes .caption", "Estimator mixture");
        await Expect(At("#notices")).ToBeEmptyAsync();

        // An even mixture reads 1 in 0.5 × 0.1 + 0.5 × 0.8 of its shots.
        await ShowsAsync("#marginal-1 tbody tr:first-child", "050.00%");
        await AssertFitsAPhoneAsync();
    }

    [Fact]
    public async Task Typed_conditions_give_the_share_of_shots_that_they_keep()
    {
        await AddExternalAsync("lab", 2);
        await ImportAsync(1, $"{Qubit(0, 0.1, 0.2)},{Qubit(1, 0, 0)}");
        await OpenAsync();
        await At("#mitigate summary").ClickAsync();
        await At("[name=postselect]").FillAsync("0=1");
        await At("[name=conserve]").FillAsync("0-1=2");

        // Half the shots are truly 11 and half 00, and only bit 0 is ever misread.
        await MitigateAsync("""{"11":4000,"10":1000,"00":4500,"01":500}""", "0,1");

        await ShowsAsync("#outcomes .caption", "With postselect 0=1; conserve 0-1=2, 50.00% (");
        var kept = (await RowsAsync("outcomes")).Single(row => row["outcome"] == "'11");
        Assert.Equal(1, Number(kept["unbiased"]), 1e-9);
        Assert.InRange(0.5, Number(kept["keptLower"]), Number(kept["keptUpper"]));
    }

    [Fact]
    public async Task A_saved_result_names_only_the_measurements_that_it_used()
    {
        await AddExternalAsync("lab", 3);
        for (var qubit = 0; qubit < 3; qubit++)
            await ImportAsync(day: qubit + 1, Qubit(qubit, 0.01, 0.02));
        await OpenAsync();

        await MitigateAsync("""{"00":900,"11":100}""", "0,1");
        var row = (await RowsAsync("outcomes"))[0];
        Assert.StartsWith("2026-01-01", row["oldestMeasuredAt"]);
        Assert.StartsWith("2026-01-02", row["measuredAt"]);

        await At("#mitigate summary").ClickAsync();
        await At("[name=twirled]").SelectOptionAsync("true");
        await At("[name=reference]").FillAsync("""{"00":950,"01":50}""");
        await Button("Mitigate").Last.ClickAsync();
        await ShowsAsync("#outcomes .caption", "Readout errors from the reference");
        row = (await RowsAsync("outcomes"))[0];
        Assert.Equal(("true", "", "", ""), (row["reference"], row["calibration"], row["measuredAt"], row["source"]));
    }

    [Fact]
    public async Task The_box_has_a_field_for_each_option_of_a_mitigation()
    {
        await AddExternalAsync("lab", 1);
        await OpenAsync();
        await Expect(At("#mitigate")).ToBeVisibleAsync();

        var document = await Api.GetAsync("openapi.json");
        var options = document
            .At("components.schemas.MitigationRequest.properties")!
            .AsObject()
            .Select(each => each.Key);
        var fields = await At("#mitigate [name]").EvaluateAllAsync<string[]>("all => all.map(field => field.name)");
        Assert.Equal(options.Except(["device", "rawCounts"]).Order(), fields.Order());
    }

    [Fact]
    public async Task Mitigation_shows_that_it_is_busy_and_then_its_error_bars_or_its_failure()
    {
        await AddExternalAsync("lab", 1);
        await ImportAsync(1, """{"qubit":0,"spam0":{"value":0.1,"stdError":0},"spam1":{"value":0.2,"stdError":0}}""");
        await OpenAsync();
        var busy = new RouteFulfillOptions { Status = 429, Headers = [new("Retry-After", "0")] };
        await Page.RouteAsync("**/v1/mitigate", route => route.FulfillAsync(busy), new() { Times = 1 });
        await At("[name=observables]").FillAsync("-Z; 1");
        await MitigateAsync("""{"0":5500,"1":4500}""", "0");

        // The standard error is √(0.55 × 0.45 / 10,000) / 0.7 = 0.0071, and Z's is twice that.
        await Expect(At("#expectations tbody tr").First).ToContainTextAsync(new Regex(@"−0\.1000.*0\.0142.*drift"));
        await ShowsAsync("#expectations", "Measure the readout errors in the same job");
        var outcome = (await RowsAsync("outcomes"))[0];
        Assert.Equal(("'0", "0.55", "false"), (outcome["outcome"], outcome["raw"], outcome["simulated"]));
        Assert.Equal(0.0071, Number(outcome["unbiasedStdError"]), 0.0001);
        var observable = (await RowsAsync("expectations"))[0];
        Assert.Equal(("'-Z", "drift"), (observable["observable"], observable["dominant"]));
        Assert.True(Number(observable["unbiasedUpper"]) > Number(observable["driftError"]));

        var slow = await HoldAsync("**/v1/mitigate");
        await MitigateAsync("""{"0":1,"1":9}""", "0");
        await ShowsAsync("#mitigate", "Working…");
        await Expect(At("#outcomes, #expectations")).ToHaveCountAsync(0);
        slow.SetResult(500);
        await ShowsAsync("#notices", "It broke.");
        await Expect(At("#outcomes, #expectations")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_result_names_the_calibration_that_it_used_though_the_page_has_not_seen_it()
    {
        await Api.PutAsync("devices/lab", new { qubitCount = 1 });
        await ImportAsync(1, Qubit(0, 0.1, 0.2));
        await OpenAsync();
        await ShowsAsync("#about", "1 Jan 2026");
        var polls = await HoldAsync("**/calibrations?limit=20");
        var id = await SweepAsync(ReadoutSweep);

        await MitigateAsync("""{"0":5500,"1":4500}""", "0");

        await ShowsAsync("#outcomes .caption", $"Calibration {id}: simulated");
        await ShowsAsync("#about", "1 Jan 2026");
        var row = (await RowsAsync("outcomes"))[0];
        Assert.Equal(($"'{id}", "true"), (row["calibration"], row["simulated"]));
        polls.SetResult(500);
    }

    [Fact]
    public async Task Wide_outcomes_get_labels_that_differ_and_the_picture_spells_them_out()
    {
        const int Width = 40;
        await AddExternalAsync("lab", Width);
        await ImportAsync(1, string.Join(',', Enumerable.Range(0, Width).Select(qubit => Qubit(qubit, 0.001, 0.002))));
        string[] keys = [.. new[] { 19, 20, 21 }.Select(one => new string('0', Width).Remove(one, 1).Insert(one, "1"))];
        await OpenAsync();
        await MitigateAsync(string.Join('\n', keys.Select((key, place) => $"{key},{900 - 100 * place}")), "0-39");

        var picture = await PictureAsync("outcomes");
        var labels = TextsOf(picture, "y-axis tick label");
        Assert.True(labels.Length >= keys.Length);
        Assert.Distinct(labels);
        Assert.Contains("#2: #1 but qubits 19, 20", labels);
        Assert.All(keys.Index(), key => Assert.Contains($"#{key.Index + 1} is {key.Item}", picture.Value));
        await AssertFitsAPhoneAsync();
    }

    private async Task MitigateAsync(string counts, string qubits)
    {
        await Expect(At("#mitigate button")).ToBeEnabledAsync();
        await At("[name=counts]").FillAsync(counts);
        await At("#mitigate [name=qubits]").FillAsync(qubits);
        await Page.Keyboard.PressAsync("Enter");
    }
}
