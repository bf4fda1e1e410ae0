using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace SpamPipeline.Cli.Tests;

[Slow("drives a browser")]
public sealed partial class DashboardTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    private readonly Workspace _spam = new();
    private readonly ConcurrentQueue<IRequest> _requests = [];
    private readonly ConcurrentQueue<string> _errors = [];
    private IPage? _page;
    private InProcessServer _server = null!;

    private ApiClient Api => _server.Api;

    private IPage Page => _page!;

    public async ValueTask InitializeAsync() => _server = await InProcessServer.StartAsync(_spam.Store);

    public async ValueTask DisposeAsync()
    {
        if (_page is not null)
            await _page.CloseAsync();
        await _server.DisposeAsync();
        _spam.Dispose();
    }

    [Fact]
    public async Task An_empty_store_offers_the_demo_whose_drift_then_shows()
    {
        await OpenAsync("/");
        await Page.GetByRole(AriaRole.Button, new() { Name = "Load the demo" }).ClickAsync();

        await Expect(Page.Locator("#graph .node")).ToHaveCountAsync(7);
        await Expect(Page.Locator("#empty")).ToBeHiddenAsync();
        await Expect(Page.Locator("#sweeps .badge").First).ToHaveTextAsync("completed");
        await Expect(Page.Locator("#graph [aria-selected=true] .flag")).ToBeVisibleAsync();
        var alert = (await Api.GetAsync("devices/demo/alerts"))
            .Items("alerts")
            .First(alert => alert.Text("status") == "open");
        await Expect(Page.Locator("#alerts")).ToContainTextAsync(alert.Text("message"));
        await Expect(Page.Locator("#qubit-title")).ToHaveTextAsync($"Qubit {alert.Number("qubits.0")}");
        await Expect(Page.Locator("#history .alert-mark").First).ToBeVisibleAsync();
        await Expect(Page.Locator("#history .band")).ToHaveCountAsync(3);
        AssertSelfContained();
    }

    [Fact]
    public async Task Html_in_a_name_or_a_reason_stays_text_and_every_call_carries_the_key()
    {
        const string Name = "a/\"'<img src=x onerror=alert(1)>&#?%41";
        const string Reason = "</title></script><img src=x><b id=injected>fell off</b>";
        var path = $"devices/{Uri.EscapeDataString(Name)}";
        await Api.PutAsync("devices/A", new { qubitCount = 1 });
        await Api.PutAsync(
            path,
            """{"qubitCount":3,"couplings":[[0,1],[1,2]],"twoQubitGate":"cz","brokenCouplings":[[2,1]]}"""
        );
        await Api.PostAsync(
            $"{path}/calibrations",
            $$"""
            {"qubits":[{"qubit":0,"spam0":0.01,"spam1":0.03},
             {"qubit":1,"status":"dead","reason":"{{Reason}}","spam0":0.5,"spam1":0.5}]}
            """
        );
        await OpenAsync("/api/v1/dashboard?code=k%2By%3D");
        await Expect(Page.Locator("#bars")).ToContainTextAsync("No errors are measured yet");
        await Page.Locator("#device").SelectOptionAsync(Name);

        await Expect(Page.Locator("#name")).ToHaveTextAsync(Name);
        await Expect(Page.Locator("#qubit")).ToContainTextAsync("3.00%no interval");
        await Page.GetByRole(AriaRole.Option, new() { Name = "Qubit 1: dead" }).ClickAsync();
        await Expect(Page.Locator("#qubit .warning")).ToHaveTextAsync($"Dead: {Reason}");
        await Expect(Page.Locator("#graph .dead .cross, #graph .coupler.broken, #graph .unmeasured"))
            .ToHaveCountAsync(3);
        await Expect(Page.Locator("img, #injected")).ToHaveCountAsync(0);
        Assert.All(_requests.Skip(1), request => Assert.Equal("k+y=", request.Headers["x-functions-key"]));
        AssertSelfContained();
    }

    [Fact]
    public async Task A_qubit_shows_the_method_of_its_preparation_error_and_a_disagreement()
    {
        await Api.PutAsync("devices/lab", new { qubitCount = 1 });
        await Api.PostAsync(
            "devices/lab/calibrations",
            """
            {"qubits":[{"qubit":0,"spam0":0.02,"spam1":0.03,"preparation":{"value":0.01,"lower":0,"upper":0.011},
             "preparationSource":{"method":"repeat","least":0,"most":0.011},
             "crossCheck":{"agreement":"disagree","probability":0,
              "separate":{"value":0.001,"lower":0,"upper":0.002},"repeat":{"value":0.01,"lower":0.009,"upper":0.011}}}]}
            """
        );
        await OpenAsync("/dashboard");

        await Expect(Page.Locator("#qubit")).ToContainTextAsync("The preparation error is from repeated reads.");
        await Expect(Page.Locator("#qubit .warning"))
            .ToContainTextAsync("disagree: separate 0.100% (0.000% to 0.200%), repeat 1.000% (0.900% to 1.100%)");
    }

    [Fact]
    public async Task The_keyboard_selects_qubits_and_pasted_counts_show_raw_beside_mitigated()
    {
        await Api.PutAsync("devices/seven", new { preset = "yu-wei-7" });
        await Api.PostAsync(
            "devices/seven/calibrations",
            """
            {"qubits":[{"qubit":0,"spam0":0.1,"spam1":0.2},
             {"qubit":5,"spam0":{"value":0.02,"stdError":0.005},"spam1":0.04}]}
            """
        );
        await OpenAsync("/dashboard");
        await Expect(Page.Locator("#graph .node")).ToHaveCountAsync(7);

        await Page.Locator("#parameter").FocusAsync();
        await Page.Keyboard.PressAsync("Tab");
        await Expect(Page.GetByLabel("Download Coupling graph as SVG")).ToBeFocusedAsync();
        foreach (
            var (key, qubit) in new[] { ("Tab", 0), ("ArrowRight", 1), ("ArrowDown", 3), ("End", 6), ("PageUp", 5) }
        )
        {
            await Page.Keyboard.PressAsync(key);
            await Expect(Page.Locator($"#graph [data-qubit='{qubit}'][aria-selected=true]")).ToBeFocusedAsync();
        }

        await Expect(Page.Locator("#graph [tabindex='0']")).ToHaveCountAsync(1);
        await Expect(Page.Locator("#qubit")).ToContainTextAsync("1.02% to 2.98%");
        await Expect(Page.GetByRole(AriaRole.Img, new() { Name = "History of qubit 5" })).ToBeVisibleAsync();

        // An even mixture reads 1 in 0.5 × 0.1 + 0.5 × 0.8 of its shots.
        foreach (
            var (counts, row) in new[]
            {
                ("{'0x0': 550, '0x1': 450}", "055.00%50.00%"),
                ("[[1], [1], [1], [1], [0]]", "180.00%100.00%"),
                ("outcome,count\n0,900\n1,100", "090.00%100.00%"),
            }
        )
        {
            await PasteAsync(counts, "0");
            await Expect(Page.Locator("#mitigated tbody tr").First).ToContainTextAsync(row);
        }

        await Expect(Page.Locator("#mitigated .reading"))
            .ToContainTextAsync("1,000 shots, bit 0 at the right, qubits 0");
        var reply = await Api.PostAsync(
            "mitigate",
            """{"device":"seven","qubits":[0],"counts":{"0":900,"1":100},"observables":["Z"]}"""
        );
        await Expect(Page.Locator("#mitigated .warning"))
            .ToHaveTextAsync(reply.Items("warnings").Select(warning => warning.Text("message")));
        AssertSelfContained();

        await Page.Locator("#estimator").SelectOptionAsync("mixture");
        await PasteAsync("{'0': 550, '1': 450}", "0");
        await Expect(Page.Locator("#mitigated")).ToContainTextAsync("estimator: mixture");

        await PasteAsync("{\"<b>\": 1}", "0");
        await Expect(Page.Locator("#mitigated .problem")).ToContainTextAsync("<b>");
        await PasteAsync("0,5", "2");
        await Expect(Page.Locator("#mitigated .problem"))
            .ToHaveTextAsync(
                await Api.RefusedAsync(400, "POST", "mitigate", """{"device":"seven","qubits":[2],"counts":"0,5"}""")
            );
    }

    [Fact]
    public async Task A_late_import_shows_with_its_warnings_its_intervals_and_what_it_set_aside()
    {
        await Api.PutAsync("devices/seven", new { preset = "yu-wei-7" });
        Task ImportAsync(int day, string qubit) =>
            Api.PostAsync($"devices/seven/calibrations?measuredAt=2026-01-0{day}", $$"""{"qubits":[{{qubit}}]}""");
        await ImportAsync(1, """{"qubit":0,"spam0":0.05,"spam1":0.06,"preparation":0.04}""");
        await ImportAsync(
            3,
            """{"qubit":1,"spam0":0.05,"spam1":0.05,"preparation":{"value":0,"lower":0,"upper":0.02}}"""
        );
        await ImportAsync(2, """{"qubit":0,"spam0":0.01,"spam1":0.02}""");
        await OpenAsync("/");

        await Expect(Page.Locator("#warnings")).ToContainTextAsync("preparation error of qubit 0");
        await Expect(Page.Locator("#qubit .warning")).ToContainTextAsync("its preparation error of 1 Jan 2026");
        await Page.Locator("#graph [data-qubit='1']").ClickAsync();

        // With a δ_SP of 0.02, the readout error is (0.05 − 0.02) / 0.96.
        await Expect(Page.Locator("#qubit")).ToContainTextAsync(new Regex(@"Readout 0→15\.00%3\.1[23]% to 5\.00%"));
        await Expect(Page.Locator("#qubit .warning")).ToHaveCountAsync(0);
        AssertSelfContained();
    }

    [Fact]
    public async Task A_sweep_of_156_qubits_is_followed_to_its_end_in_light_and_dark()
    {
        await Api.PutAsync("devices/heron", new { preset = "heavy-hex-156", usdPerSecond = 1.6 });
        await OpenAsync("/");
        await Expect(Page.Locator("#graph .unmeasured")).ToHaveCountAsync(156);
        var sweep = await Api.PostAsync("devices/heron/sweeps", new { seed = 1 });
        await Page.Locator("#refresh").ClickAsync();

        await Expect(Page.Locator("#bars .column .whisker")).ToHaveCountAsync(3 * 156);
        await Expect(Page.Locator("#sweeps")).ToContainTextAsync($"${sweep.Number("cost.usd"):0.00}");
        await Expect(Page.Locator("#sweeps progress")).ToHaveAttributeAsync("value", "3");
        var nodes = await NodesApartAsync(156);
        Assert.Equal((16, 15), Grid(nodes));
        Assert.All(nodes, node => Assert.True(node[2] >= 24, $"A qubit is only {node[2]} pixels wide."));

        await AssertFitsAPhoneAsync();

        await Expect(Page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(243, 245, 248)");
        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await Expect(Page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(14, 19, 27)");
        await Expect(Page.Locator("body")).ToHaveCSSAsync("color", "rgb(231, 236, 243)");
        AssertSelfContained();
    }

    [Fact]
    public async Task Regular_devices_lie_on_a_grid_and_no_layout_overlaps()
    {
        static IEnumerable<int[]> Pairs(int count, Func<int, int> other) =>
            Enumerable.Range(0, count).Select(qubit => new[] { qubit, other(qubit) });
        (string Name, int Count, IEnumerable<int[]> Couplings, (int, int)? Grid)[] devices =
        [
            ("line", 5, Pairs(4, q => q + 1), (5, 1)),
            ("folded", 20, Pairs(19, q => q + 1), (8, 3)),
            (
                "lattice",
                20,
                Pairs(15, q => q + 5).Concat(Pairs(20, q => q + 1).Where(pair => pair[1] % 5 != 0)),
                (5, 4)
            ),
            ("uncoupled", 10, [], (4, 3)),
            ("ring", 12, Pairs(12, q => (q + 1) % 12), null),
            ("star", 30, Pairs(29, _ => 29), null),
        ];
        foreach (var (name, count, couplings, grid) in devices)
        {
            await Api.PutAsync(
                $"devices/{name}",
                new
                {
                    qubitCount = count,
                    couplings,
                    twoQubitGate = "cz",
                }
            );
            await OpenAsync($"/#device={name}");
            await Expect(Page.Locator("#name")).ToHaveTextAsync(name);
            var nodes = await NodesApartAsync(count);
            if (grid is not null)
                Assert.Equal(grid, Grid(nodes));
        }

        AssertSelfContained();
    }

    [Fact]
    public async Task The_page_may_load_nothing_and_leaks_no_key_in_a_referrer()
    {
        using var http = new HttpClient();
        using var page = await http.GetAsync(_server.Url);

        var policy = Assert.Single(page.Headers.GetValues("Content-Security-Policy"));
        Assert.StartsWith("default-src 'none'; script-src 'sha256-", policy);
        Assert.Contains("frame-ancestors 'none'", policy);
        Assert.DoesNotContain("unsafe", policy);
        Assert.Equal(["no-referrer"], page.Headers.GetValues("Referrer-Policy"));
    }

    private static (int Columns, int Rows) Grid(double[][] nodes) =>
        (
            nodes.DistinctBy(node => Math.Round(node[0], 1)).Count(),
            nodes.DistinctBy(node => Math.Round(node[1], 1)).Count()
        );

    private async Task OpenAsync(string path)
    {
        if (_page is null)
        {
            _page = await chromium.NewPageAsync();
            _page.Request += (_, request) => _requests.Enqueue(request);
            _page.PageError += (_, error) => _errors.Enqueue(error);
            _page.Console += (_, message) => _errors.Enqueue(message.Text);
        }

        await _page.GotoAsync(_server.Url + path[1..]);
    }

    private async Task PasteAsync(string counts, string qubits)
    {
        await Page.Locator("#counts").FillAsync(counts);
        await Page.Locator("#qubits").FillAsync(qubits);
        await Page.Keyboard.PressAsync("Enter");
    }

    /// <summary>Each node's left, top and width on the screen, after checking that no two touch.</summary>
    private async Task<double[][]> NodesApartAsync(int count)
    {
        var nodes = await Page.Locator("#graph .body")
            .EvaluateAllAsync<double[][]>(
                "all => all.map(node => node.getBoundingClientRect()).map(box => [box.x, box.y, box.width])"
            );
        Assert.Equal(count, nodes.Length);
        Assert.All(nodes, a => Assert.Single(nodes, b => double.Hypot(a[0] - b[0], a[1] - b[1]) <= a[2]));
        return nodes;
    }

    private async Task AssertFitsAPhoneAsync()
    {
        await Page.SetViewportSizeAsync(400, 800);
        await Page.WaitForFunctionAsync(
            """
            () => document.documentElement.scrollWidth <= 400
              && [...document.querySelectorAll('svg[role]')].every(chart => chart.getBoundingClientRect().right <= 400)
              && document.getElementById('graph').scrollWidth <= document.getElementById('graph').clientWidth
            """
        );
    }

    /// <summary>The browser logs a breach of the content security policy to the console.</summary>
    private void AssertSelfContained()
    {
        Assert.Empty(_errors);
        Assert.All(_requests, request => Assert.StartsWith(_server.Url.ToString(), request.Url));
    }
}
