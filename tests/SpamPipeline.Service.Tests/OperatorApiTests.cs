namespace SpamPipeline.Service.Tests;

/// <summary>What a form sends, and what an operator's page asks.</summary>
public sealed class OperatorApiTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Theory]
    [InlineData("qubits", "0 - 1", "[0,1]")]
    [InlineData("qubits", "{0: 1, 1: 0}", "[1,0]")]
    [InlineData("observables", "ZZ; Z[0] - Z[1];", """["ZZ","Z[0] - Z[1]"]""")]
    [InlineData("marginals", "1; 0-1", "[[1],[0,1]]")]
    [InlineData("flipped", "[{'qubits':[0],'counts':{'01':9}}]", """[{"qubits":[0],"counts":{"01":9}}]""")]
    public async Task A_typed_list_is_mitigated_as_the_list_itself(string field, string typed, string list)
    {
        await Api.PutAsync("devices/lab", new { qubitCount = 2 });
        await Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1,preparation\n0,.02,.03,.01\n1,.05,.1,.01");
        var qubits = field == "qubits" ? "" : """ "qubits":[0,1], """;
        async Task<string> MitigateAsync(string value)
        {
            var body =
                $$"""{"device":"lab",{{qubits}}"counts":{"00":80,"01":15,"11":5},"drift":0,"{{field}}":{{value}}}""";
            return (await Api.PostAsync("mitigate", body)).ToJsonString();
        }

        Assert.Equal(await MitigateAsync(list), await MitigateAsync($"\"{typed}\""));
    }

    [Fact]
    public async Task A_sweep_takes_typed_qubits_and_groups_and_names_the_field_that_it_cannot_read()
    {
        await Api.PutAsync("devices/lab", new { preset = "yu-wei-7" });
        async Task<string> PriceAsync(object qubits, object groups)
        {
            var request = new
            {
                protocols = new[] { "detector" },
                qubits,
                groups,
                dryRun = true,
            };
            return (await Api.PostAsync("devices/lab/sweeps", request)).ToJsonString();
        }

        int[][] groups =
        [
            [0, 1],
            [3, 5],
        ];
        Assert.Equal(await PriceAsync(new[] { 0, 1, 2, 3, 5 }, groups), await PriceAsync("0-3, 5", "0-1; 3,5"));
        Assert.StartsWith("groups", await Api.RefusedAsync(400, "POST", "devices/lab/sweeps", new { groups = "a" }));
    }

    [Fact]
    public async Task An_unfinished_sweep_is_listed_apart_and_counts_against_the_budget()
    {
        await Api.PutAsync(
            "devices/lab",
            """{"qubitCount":1,"backend":"external","budget":{"secondsPerPeriod":100}}"""
        );
        var older = await Api.PostAsync("devices/lab/sweeps", """{"protocols":["readout"]}""");
        var budget = await Api.GetAsync("devices/lab/budget");
        var newer = await Api.PostAsync("devices/lab/sweeps", """{"protocols":["readout"]}""");
        await Api.PostAsync($"sweeps/{newer.Text("id")}/cancel");

        var unfinished = (await Api.GetAsync("devices/lab/sweeps?unfinished=true")).Items("sweeps");
        Assert.Equal(older.Text("id"), Assert.Single(unfinished).Text("id"));
        Assert.Equal(older.Number("cost.seconds"), budget.Number("spentSeconds"));
        Assert.Equal(100 - older.Number("cost.seconds"), budget.Number("allowedSeconds"));
    }

    [Fact]
    public async Task Couplers_follow_the_newest_of_IBMs_downloads_that_is_in_use()
    {
        var download = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "examples", "ibm_calibration.csv"));
        async Task<string> ImportAsync(int day, string brokenError)
        {
            var file = download.Replace($":{brokenError}", ":1", StringComparison.Ordinal);
            return (await Api.PostAsync($"devices/lab/calibrations?measuredAt=2026-01-0{day}", file)).Text("id");
        }

        async Task<IEnumerable<string>> StatusesAsync() =>
            (await Api.GetAsync("devices/lab/calibrations/latest"))
                .Items("couplers")
                .Select(each => each.Text("status"));

        await Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        var newer = await ImportAsync(2, brokenError: "0.003");
        await ImportAsync(1, brokenError: "0.004");
        await Api.PostAsync("devices/lab/calibrations?measuredAt=2026-01-03", "qubit,spam0,spam1\n0,0.01,0.03");
        Assert.Equal(["broken", "ok"], await StatusesAsync());

        await Api.PostAsync($"devices/lab/calibrations/{newer}/withdraw");
        Assert.Equal(["ok", "broken"], await StatusesAsync());
    }

    [Fact]
    public async Task Imports_do_not_revive_what_the_owner_excludes_for_each_sweep_to_raise_again()
    {
        var download = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "examples", "ibm_calibration.csv"));
        await Api.PutAsync("devices/lab", $$"""{{{Pipeline.Line}},"brokenQubits":[2],"brokenCouplings":[[2,1]]}""");
        for (var round = 0; round < 2; round++)
        {
            _pipeline.Clock.Advance(TimeSpan.FromHours(1));
            await Api.PostAsync("devices/lab/calibrations", download);
            _pipeline.Clock.Advance(TimeSpan.FromHours(1));
            await Api.PostAsync("devices/lab/sweeps", """{"protocols":["readout"]}""");
            await _pipeline.DrainAsync();
        }

        var alerts = (await Api.GetAsync("devices/lab/alerts")).Items("alerts");
        Assert.Equal("dead", (await Api.GetAsync("devices/lab/calibrations/latest")).Text("qubits.2.status"));
        Assert.DoesNotContain(alerts, alert => alert.Text("parameter") == "status");
    }

    [Fact]
    public async Task A_fit_is_listed_as_rejected_where_the_calibration_warns_of_it()
    {
        static string Qubit(int qubit, string probability) =>
            $$$"""
                {"qubit":{{{qubit}}},"spam0":0.01,"spam1":0.02,
                 "pingpong":{"theta":0.01,"epsilon":0.001,"fitProbability":{{{probability}}}}}
                """;
        await Api.PutAsync("devices/lab", new { qubitCount = 2 });
        var calibration = await Api.PostAsync(
            "devices/lab/calibrations",
            $$"""{"qubits":[{{Qubit(0, "0.01")}},{{Qubit(1, "1e-9")}}]}"""
        );

        var rejected = await Api.GetAsync($"devices/lab/calibrations/{calibration.Text("id")}/rejected");
        var fit = Assert.Single(rejected.Items("fits"));
        Assert.Equal(("pingpong", 1), (fit.Text("protocol"), fit.Number("qubits.0")));
        Assert.Contains("pingpong protocol's model does not fit qubit 1,", calibration.Text("warnings.0.message"));
    }
}
