using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace SpamPipeline.Cli.Tests;

/// <summary>The protocols' panels, error bars and downloads.</summary>
public sealed partial class DashboardTests
{
    [Fact]
    public async Task Each_protocol_has_a_picture_that_holds_the_simulated_truth()
    {
        await Api.PutAsync(
            "devices/lab",
            """
            {"qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cz","simulator":{
             "qubits":[{"preparation":0.02,"readout0":0.02,"readout1":0.04,"x0":0.1}],
             "couplers":[{"depolarizing":0.01}],"correlations":[{"qubits":[0,1],"gate":0.005}]}}
            """
        );
        var sweep = await Api.PostAsync(
            "devices/lab/sweeps",
            """
            {"protocols":["repeat","bounds","bayes","detector","pauli","parallel","pingpong"],"seed":1,"shots":65536,
             "bayes":{"parameters":5},"pauli":{"depths":[1,5,10],"randomizations":8}}
            """
        );
        await Api.WaitAsync(sweep.Text("id"), "completed");
        await OpenAsync("/");

        await Expect(Page.Locator("#couplers svg[role] .estimate")).ToHaveCountAsync(1);
        await Expect(Page.Locator("#repeat .column .bar")).ToHaveCountAsync(6);
        await Expect(Page.Locator("#repeat table")).ToContainTextAsync("Leaked start");
        await Expect(Page.Locator("#repeat")).ToContainTextAsync("Relaxation per read");
        await Expect(Page.Locator("#bounds .column .bar")).ToHaveCountAsync(4);
        await Expect(Page.Locator("#bayes")).ToContainTextAsync("z₀ was measured");
        await Expect(Page.Locator("#parallel .column .bar")).ToHaveCountAsync(6);
        await Expect(Page.Locator("#pingpong .column .bar")).ToHaveCountAsync(2);
        await Expect(Page.Locator("#detector .cell")).ToHaveCountAsync(8);
        await Expect(Page.Locator("#decays .point")).ToHaveCountAsync(6);
        await Expect(Page.Locator("#correlations .cell")).ToHaveCountAsync(2);

        await Expect(Page.Locator("#simulated")).ToBeVisibleAsync();
        await PasteAsync("""{"0":5500,"1":4500}""", "0");
        await Expect(Page.Locator("#mitigated")).ToContainTextAsync("simulated calibration");
        Assert.Contains($"{sweep.Text("id")}\",true,", await DownloadAsync("mitigated", "CSV"));

        Assert.Equal(0.02, (await FirstRecordAsync("repeat"))("preparation"), 0.003);
        var bounds = await FirstRecordAsync("bounds");
        Assert.InRange(0.02, bounds("preparationLower"), bounds("preparationUpper"));
        Assert.Equal(0.1 / 0.96, (await FirstRecordAsync("parallel"))("aloneTiltX"), 0.015);
        Assert.Equal(0, (await FirstRecordAsync("pingpong"))("theta"), 0.001);
        Assert.Equal(0.1, (await FirstRecordAsync("bayes"))("x0"), 0.015);

        // SPAM alone leaves (1 − 2 × 0.02)(1 − 0.02 − 0.04) of a signal, and one layer takes a little more.
        var decay = await FirstRecordAsync("decays");
        Assert.Equal(1, decay("depth"));
        Assert.InRange(decay("signal"), 0.84, 0.91);
        Assert.InRange(decay("signalStdError"), Math.Sqrt((1 - 0.91 * 0.91) / 65536), 0.03);

        var picture = XDocument.Parse(await DownloadAsync("decays", "SVG"));
        Assert.Equal("{http://www.w3.org/2000/svg}svg", picture.Root!.Name);
        var curves = picture.Descendants().Where(shape => shape.Name.LocalName == "polyline");
        Assert.Equal(["rgb(0, 114, 178)", "rgb(217, 138, 0)"], curves.Select(c => (string)c.Attribute("stroke")!));
        Assert.Contains("± 1 standard error", picture.Root.Value);
        await AssertFitsAPhoneAsync();
        AssertSelfContained();
    }

    [Fact]
    public async Task Cooling_and_a_joint_preparation_have_panels_that_hold_the_simulated_truth()
    {
        await Api.PutAsync(
            "devices/lab",
            """
            {"qubitCount":3,"couplings":[[0,1],[1,2]],"twoQubitGate":"cz",
             "simulator":{"qubits":[{"preparation":0.05}],"couplers":[{"depolarizing":0.01}]}}
            """
        );
        var sweep = await Api.PostAsync(
            "devices/lab/sweeps",
            """{"protocols":["cooling","joint"],"groups":[[0,1,2]],"seed":1}"""
        );
        await Api.WaitAsync(sweep.Text("id"), "completed");
        await OpenAsync("/");

        await Expect(Page.Locator("#cooling .column .bar")).ToHaveCountAsync(6);
        await Expect(Page.Locator("#joint")).ToContainTextAsync("Covariance of 0 and 2");
        var cooling = await FirstRecordAsync("cooling");
        Assert.InRange(0.05, cooling("preparationLower"), cooling("preparationUpper"));
        Assert.Contains("Starts in 11", await DownloadAsync("joint", "CSV"));
        await AssertFitsAPhoneAsync();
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
        await OpenAsync("/");

        await Expect(Page.Locator("#graph .cluster circle")).ToHaveCountAsync(2);
        await Expect(Page.Locator("#graph [aria-label$='correlated with 2']")).ToHaveAttributeAsync("data-qubit", "0");
        await Expect(Page.Locator("#clusters")).ToContainTextAsync("Prepared 10, read 11: 0.1000");
        await Expect(Page.Locator("#clusters td").First).ToHaveTextAsync("5.00%");
        Assert.Contains("probability", await DownloadAsync("clusters", "CSV"));
        await AssertFitsAPhoneAsync();
        AssertSelfContained();

        var shown = await _spam.TextAsync("calibration", "show", "lab");
        Assert.Matches(@"Cluster 2,0.*strength 0.0500[\s\S]*\n *11 +0.0000 +0.0000 +0.1000 +1.0000", shown);
        var exported = await _spam.RunAsync("calibration", "export", "lab", "--format", "csv");
        Assert.Contains("clustersLeftOut", exported.Error);
        var reply = await Page.APIRequest.GetAsync($"{_server.Url}api/v1/devices/lab/calibrations/latest?format=m3");
        Assert.StartsWith("clustersLeftOut", reply.Headers["spam-warning"]);
    }

    [Fact]
    public async Task Mitigated_counts_have_error_bars_after_a_busy_answer_and_text_downloads_as_text()
    {
        await Api.PutAsync("devices/lab", new { qubitCount = 2 });
        await Api.PostAsync(
            "devices/lab/calibrations",
            """
            {"qubits":[{"qubit":0,"spam0":{"value":0.1,"stdError":0},"spam1":{"value":0.2,"stdError":0}},
             {"qubit":1,"status":"dead","reason":"=SUM(1,\"2\");=3","spam0":0.5,"spam1":0.5}]}
            """
        );
        await OpenAsync("/");
        var busy = new RouteFulfillOptions { Status = 429, Headers = [new("Retry-After", "0")] };
        await Page.RouteAsync("**/mitigate", route => route.FulfillAsync(busy), new() { Times = 1 });
        await Page.Locator("#observables").FillAsync("-Z; 1");
        await PasteAsync("""{"0":5500,"1":4500}""", "0");

        // The standard error is √(0.55 × 0.45 / 10,000) / 0.7 = 0.0071, and Z's is twice that.
        await Expect(Page.Locator("#mitigated tbody tr").First).ToContainTextAsync("50.00%48.61% to 51.39%");
        await Expect(Page.Locator("#expectations tbody tr").First)
            .ToContainTextAsync(new Regex(@"Z.*−0\.1000−?0\.0000 ± 0\.0142"));
        await Expect(Page.Locator("#outcome-chart svg[role] .whisker")).ToHaveCountAsync(2);
        var outcomes = await DownloadAsync("mitigated", "CSV");
        Assert.Contains("\r\n\"'0\",0.55,", outcomes);
        Assert.Contains(",\"'-Z\"", outcomes);
        Assert.DoesNotContain(",true,", outcomes);
        Assert.Contains("1,\"dead\",\"'=SUM(1,\"\"2\"\");'=3\",", await DownloadAsync("bars", "CSV"));
    }

    private async Task<string> DownloadAsync(string panel, string format)
    {
        var button = Page.Locator($".card:has(#{panel}) .downloads").GetByText(format);
        var download = await Page.RunAndWaitForDownloadAsync(() => button.ClickAsync());
        return await File.ReadAllTextAsync(await download.PathAsync());
    }

    /// <summary>The numbers in the first row of a panel's CSV, by column.</summary>
    private async Task<Func<string, double>> FirstRecordAsync(string panel)
    {
        var lines = (await DownloadAsync(panel, "CSV")).Split("\r\n");
        var cells = lines[0].Split(',').Zip(lines[1].Split(',')).ToDictionary();
        return name => double.Parse(cells[name], CultureInfo.InvariantCulture);
    }
}
