using System.Xml.Linq;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace SpamPipeline.Cli.Tests;

/// <summary>The protocols' panels, and the files that they save.</summary>
public sealed partial class DashboardTests
{
    [Fact]
    public async Task Each_protocol_has_a_picture_that_stands_alone_and_a_table_that_holds_the_simulated_truth()
    {
        await Api.PutAsync(
            "devices/lab",
            """
            {"qubitCount":3,"couplings":[[0,1],[1,2]],"twoQubitGate":"cz","simulator":{
             "qubits":[{"preparation":0.02,"readout0":0.02,"readout1":0.04,"x0":0.1}],
             "couplers":[{"depolarizing":0.01}]}}
            """
        );
        await SweepAsync(
            """
            {"protocols":["repeat","bounds","bayes","detector","pauli","parallel","pingpong","cooling","joint"],
             "groups":[[0,1]],"seed":1,"shots":65536,
             "bayes":{"parameters":5},"pauli":{"depths":[1,5,10],"randomizations":8}}
            """
        );
        await OpenAsync();
        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await Expect(At("body")).ToHaveCSSAsync("background-color", "rgb(14, 19, 27)");
        await Expect(At("#errors .selection line")).ToHaveCountAsync(1);

        var panels =
            "qubit errors couplers repeat bounds cooling joint bayes pingpong parallel detector decays correlations";
        foreach (var panel in panels.Split(' '))
        {
            var picture = await PictureAsync(panel);
            AssertStandsAlone(picture);
            Assert.NotEmpty(TextsOf(picture, "x-axis label"));
            Assert.NotEmpty(TextsOf(picture, "y-axis label"));
            Assert.All(await RowsAsync(panel), row => Assert.Equal("simulated", row["source"]));
        }

        AssertStandsAlone(await PictureAsync("graph"));
        Assert.Contains("Qubits 0, 1 as bits 0 to 1, bit 0 rightmost", (await PictureAsync("detector")).Value);

        async Task<double> FirstAsync(string panel, string column) => Number((await RowsAsync(panel))[0][column]);
        Assert.Equal(0.02, await FirstAsync("repeat", "preparation"), 0.003);
        Assert.InRange(
            0.02,
            await FirstAsync("bounds", "preparationLower"),
            await FirstAsync("bounds", "preparationUpper")
        );
        Assert.Equal(0, await FirstAsync("pingpong", "overRotation"), 0.001);
        Assert.Equal(0.1, await FirstAsync("bayes", "x0"), 0.015);
        Assert.Equal(0.1, await FirstAsync("bayes-table-1", "x0Lower"), 0.03);

        // SPAM alone leaves (1 − 2 × 0.02)(1 − 0.02 − 0.04) of a signal, and one layer takes a little more.
        Assert.InRange(await FirstAsync("decays", "signal"), 0.84, 0.91);
        await AssertFitsAPhoneAsync();
    }

    [Fact]
    public async Task A_preparation_error_is_marked_where_its_fit_is_rejected_or_its_time_unknown()
    {
        const string PoorlyFitted = """
            ,"preparation":0.004,"preparationSource":{"method":"repeat","least":0,"most":0.01,"poorFit":true}
            """;
        await AddExternalAsync("lab", 2);
        var qubits = $"{Qubit(0, 0.02, 0.04, PoorlyFitted)},{Qubit(1, 0.02, 0.04, ",\"preparation\":0.004")}";
        await Api.PostAsync("devices/lab/calibrations", $$"""{"qubits":[{{qubits}}]}""");
        await OpenAsync();

        var rows = await RowsAsync("errors");
        Assert.Equal([("rejected", "caution"), ("ok", "ok")], rows.Select(row => (row["fit"], row["advice"])));
        Assert.All(rows, row => Assert.Equal("imported without a time", row["preparationSource"]));
        await ShowsAsync("#qubit", "Rejected fit: do not use");
    }

    [Fact]
    public async Task A_qubits_history_says_when_it_leaves_older_readings_out()
    {
        await AddExternalAsync("lab", 1);
        await ImportAsync(1, Qubit(0, 0.01, 0.02));
        await ImportAsync(2, Qubit(0, 0.03, 0.02));
        await OpenAsync();
        await Page.RouteAsync("**/history?*", route =>
            route.ContinueAsync(new() { Url = route.Request.Url.Replace("limit=1000", "limit=1") })
        );
        await Page.ReloadAsync();

        var rows = await RowsAsync("qubit");
        Assert.Equal("0.03", rows.Single(row => row["error"] == "spam0")["value"]);
        Assert.Contains("Older readings are left out", (await PictureAsync("qubit")).Value);
    }

    [Fact]
    public async Task A_carried_result_keeps_its_own_time_and_source_and_a_rejected_fit_is_marked()
    {
        static string Fits(string probability) =>
            $$"""
                ,"pingpong":{"theta":{"value":0.01,"stdError":0.001},"epsilon":0.001,"fitProbability":{{probability}}},
                "cooling":{"ancilla":2,"preparation":0.01,"readout":0.01,"cooled":0.001,"kept":0.9,"idealGate":0.01,
                 "fitProbability":{{probability}}}
                """;
        const string Joint = """
            ,"joint":[{"qubits":[0],"ancilla":1,"probabilities":[0.99,0.01],"polarizations":[1,0.98],
             "covariances":[[0.01]],"readout":[[0.99,0.02],[0.01,0.98]],"fitProbability":1e-9}]
            """;
        await Api.PutAsync("devices/lab", new { qubitCount = 3 });
        await ImportAsync(1, $"{Qubit(0, 0.02, 0.04, Fits("0.5"))},{Qubit(1, 0.02, 0.04, Fits("1e-9"))}", more: Joint);
        await SweepAsync("""{"protocols":["readout"],"qubits":[2]}""");
        await OpenAsync();

        foreach (var (panel, rejected) in new[] { ("pingpong", 1), ("cooling", 1), ("joint", 0) })
        {
            var picture = (await PictureAsync(panel)).Value;
            Assert.Contains("Imported, 1 Jan 2026, 00:00 UTC", picture);
            Assert.DoesNotContain("imulated", picture);
            Assert.Contains($"The fit of qubit {rejected} was rejected", picture);
            await ShowsAsync($"#{panel} .chart", "Rejected fit: do not use");
            await ShowsAsync($"#{panel}-table-1", $"The fit of qubit {rejected} was rejected");
        }

        Assert.Equal(["ok", "rejected"], (await RowsAsync("pingpong")).Select(row => row["fit"]));
        Assert.Equal(["imported", "imported", "simulated"], (await RowsAsync("errors")).Select(row => row["source"]));
    }

    [Fact]
    public async Task A_protocol_that_the_page_does_not_know_can_be_chosen_and_shows_its_table()
    {
        const string Tables = """
            {"tables":[{"protocol":"echo","title":"Echoes","measuredAt":"2026-01-01T00:00:00Z",
              "columns":[{"name":"qubit"},{"name":"loss","unit":"fraction"},
               {"name":"delay","unit":"µs"},{"name":"=kind"}],
              "rows":[[0,{"value":0.00003,"stdError":0.00001},1.5,null],[1,null,2,"<b>slow"]]}]}
            """;
        await OpenAsync();
        await Page.RouteAsync("**/tables", route => route.FulfillAsync(new() { Body = Tables }));
        var protocols = new[]
        {
            new
            {
                name = "echo",
                summary = "Listens.",
                isDefault = true,
            },
        };
        await Page.RouteAsync("**/v1/protocols?*", route => route.FulfillAsync(new() { Json = new { protocols } }));
        await AddExternalAsync("lab", 2);
        await ImportAsync(1, Qubit(0, 0.01, 0.02));
        await Button("Refresh").ClickAsync();

        await Expect(Page.GetByLabel("echo Listens.")).ToBeCheckedAsync();
        await Expect(At("#echo-table-1 td"))
            .ToHaveTextAsync(["0.0030% 0.0010% to 0.0050%", "1.5000", "–", "–", "2", "<b>slow"]);
        var rows = await RowsAsync("echo-table-1");
        Assert.Equal(0.00003 + 1.96 * 0.00001, Number(rows[0]["lossUpper"]), 1e-12);
        Assert.Equal(("'<b>slow", "imported"), (rows[1]["'=kind"], rows[1]["source"]));
    }

    [Fact]
    public async Task Markup_and_formulas_in_a_name_or_a_reason_stay_text_and_an_empty_table_has_its_header()
    {
        const string Name = "=a/\"'<img src=x onerror=alert(1)>&#?%41";
        const string Reason = "=SUM(1,2);=3</title></script><img src=x>";
        var device = Uri.EscapeDataString(Name);
        await AddExternalAsync(device, 2);
        var dead = Qubit(1, 0.5, 0.5, $$""","status":"dead","reason":"{{Reason}}" """);
        await ImportAsync(1, $"{Qubit(0, 0.01, 0.03)},{dead}", device);
        await OpenAsync();

        await Expect(At("#name")).ToHaveTextAsync(Name);
        await Page.GetByRole(AriaRole.Option, new() { Name = "Qubit 1: dead" }).ClickAsync();
        await Expect(At("#qubit .warning")).ToHaveTextAsync($"Dead: {Reason}");
        await Expect(At("img")).ToHaveCountAsync(0);

        var picture = await PictureAsync("qubit");
        Assert.Contains(Name, picture.Value);
        Assert.Contains(Reason, picture.Value);
        var row = (await RowsAsync("qubits"))[0];
        Assert.Equal(($"'{Name}", "'=SUM(1,2);'=3</title></script><img src=x>"), (row["device"], row["reason"]));
        Assert.Matches("^id,status,severity,[^\n]*\r\n$", await DownloadAsync("alerts", "CSV"));
    }

    [Fact]
    public async Task A_cluster_of_uncoupled_qubits_shows_on_the_graph_and_in_the_terminal_and_a_csv_says_it_lacks_it()
    {
        await Api.PutAsync("devices/lab", """{"qubitCount":3,"couplings":[[0,1],[1,2]],"twoQubitGate":"cz"}""");
        await Api.PostAsync(
            "devices/lab/calibrations",
            """
            {"qubits":[{"qubit":0,"spam0":0,"spam1":0},{"qubit":1,"spam0":0,"spam1":0},
              {"qubit":2,"spam0":0.05,"spam1":0}],
             "clusters":[{"qubits":[2,0],"matrix":[[1,0,0,0],[0,1,0,0],[0,0,0.9,0],[0,0,0.1,1]]}]}
            """
        );
        await OpenAsync();

        await Expect(At("#graph .cluster circle")).ToHaveCountAsync(2);
        await Expect(At("#graph [aria-label$='correlated with 2']")).ToHaveAttributeAsync("data-qubit", "0");
        await ShowsAsync("#clusters", "Prepared 10, read 11: 10.00%");
        await ShowsAsync("#clusters", "Its strength is 5.00%");
        Assert.Contains("Qubits 2, 0 as bits 0 to 1, bit 0 rightmost", (await PictureAsync("clusters")).Value);
        Assert.Equal(16, (await RowsAsync("clusters")).Count);
        await AssertFitsAPhoneAsync();

        var shown = await Spam.TextAsync("calibration", "show", "lab");
        Assert.Matches(@"\n *11 +0.0000 +0.0000 +0.1000 +1.0000", shown);
        var exported = await Spam.RunAsync("calibration", "export", "lab", "--format", "csv");
        Assert.Contains("clustersLeftOut", exported.Error);
        var reply = await Page.APIRequest.GetAsync($"{Url}api/v1/devices/lab/calibrations/latest?format=m3");
        Assert.StartsWith("clustersLeftOut", reply.Headers["spam-warning"]);
    }

    [Fact]
    public async Task A_percentage_keeps_two_digits_of_its_distance_from_either_end()
    {
        var random = new Random(1);
        var distances = Enumerable.Range(0, 500).Select(_ => Math.Pow(10, -0.4 - 7 * random.NextDouble())).ToArray();
        double[] fractions = [.. distances.SelectMany(distance => new[] { distance, -distance, 1 - distance })];
        await OpenAsync();

        var written = await Page.EvaluateAsync<string[]>(
            """
            async fractions => {
              const main = document.querySelector('[type=module]').src;
              const { percent } = await import(new URL('../base/format.js', main));
              return fractions.map(percent);
            }
            """,
            fractions
        );
        Assert.All(written.Index(), text =>
            Assert.Equal(
                fractions[text.Index],
                Number(text.Item.TrimEnd('%').Replace('−', '-')) / 100,
                0.05 * distances[text.Index / 3]
            )
        );
    }

    private static string[] TextsOf(XElement picture, string part) =>
        [
            .. picture
                .Descendants()
                .Where(group => (string?)group.Attribute("aria-label") == part)
                .Elements()
                .Select(text => text.Value),
        ];

    private static void AssertStandsAlone(XElement picture)
    {
        XNamespace svg = "http://www.w3.org/2000/svg";
        Assert.EndsWith(", device “lab”", picture.Element(svg + "title")!.Value);
        Assert.Equal("#fff", (string?)picture.Element(svg + "rect")!.Attribute("fill"));
        Assert.Equal("#17202e", (string?)picture.Attribute("color"));
        Assert.Matches(@"Simulated, \d+ \w+ \d{4}, \d\d:\d\d UTC", picture.Value);
        Assert.Contains("Qubit", picture.Value);
        var highlights = picture.Descendants().Where(part => (string?)part.Attribute("class") is "selection" or "ring");
        Assert.DoesNotContain(highlights, part => part.HasElements || part.Name == svg + "circle");
    }
}
