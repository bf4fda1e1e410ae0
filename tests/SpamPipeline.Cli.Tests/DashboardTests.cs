using Microsoft.Playwright;
using SpamPipeline.Cli.Hosting;
using static Microsoft.Playwright.Assertions;

namespace SpamPipeline.Cli.Tests;

/// <summary>The key, the graph, and which qubits to avoid.</summary>
[Slow("drives a browser")]
public sealed partial class DashboardTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task An_empty_store_offers_the_demo_whose_drift_then_shows()
    {
        await OpenAsync();
        await Button("Load the demo").ClickAsync();

        await Expect(At("#sweeps .badge")).ToHaveTextAsync("completed");
        await Expect(At("#graph [aria-selected=true] .flag")).ToBeVisibleAsync();
        await Expect(At("#qubit-title")).ToHaveTextAsync("Qubit 2");
        await Expect(At("#qubit .band")).ToHaveCountAsync(3);
        await Expect(At("#qubit .alert-mark line")).ToHaveCountAsync(3);
        await ShowsAsync("#alerts", "Combined error 1→0 moved from");
        await ShowsAsync("#qubits", "Avoid qubit 2.");
    }

    [Fact]
    public async Task A_missing_or_wrong_key_brings_up_a_field_and_a_plus_sign_stays_one()
    {
        const string Key = "an+operator/key+for=tests";
        const string MitigationKey = "a-mitigation-key-for-tests";
        await AddExternalAsync("lab", 1);
        await RequireKeysAsync(new AccessKeys(name => name == AccessKeys.OperatorVariable ? Key : MitigationKey));
        async Task TypeKeyAsync(string key)
        {
            await Expect(Page.GetByLabel("Operator’s key")).ToBeFocusedAsync();
            await Page.Keyboard.TypeAsync($"{key}\n");
        }

        await OpenAsync();
        await TypeKeyAsync("wrong…");
        await ShowsAsync("#key", "That key was refused.");
        await TypeKeyAsync(MitigationKey);
        await ShowsAsync("#key", "That key may not operate devices.");
        await TypeKeyAsync(Key);
        await ShowsAsync("#name", "lab");

        await Page.EvaluateAsync("sessionStorage.clear()");
        await OpenAsync($"api/v1/dashboard?code={Key}#device=lab");
        await ShowsAsync("#name", "lab");
        await Expect(Page).ToHaveURLAsync($"{Url}api/v1/dashboard#device=lab");
        await Page.ReloadAsync();
        await ShowsAsync("#name", "lab");
        Assert.Single(Requests, request => request.Url.Contains("operator", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_page_may_load_only_its_own_files_and_leaks_no_key_in_a_referrer()
    {
        using var http = new HttpClient();
        using var page = await http.GetAsync(Url);

        var policy = Assert.Single(page.Headers.GetValues("Content-Security-Policy"));
        Assert.StartsWith("default-src 'none'; script-src 'self' 'sha256-", policy);
        Assert.Contains("frame-ancestors 'none'", policy);
        Assert.DoesNotContain("unsafe", policy);
        Assert.Equal(["no-referrer"], page.Headers.GetValues("Referrer-Policy"));
        await Api.RefusedAsync(404, "GET", "dashboard/an-older-version/app/main.js");
    }

    [Fact]
    public async Task Critical_alerts_come_first_and_the_table_sorts_by_any_error()
    {
        await AddExternalAsync("lab", 4);
        string Qubits(double first, double last) =>
            $"{Qubit(0, first, 0.02)},{Qubit(1, 0.00003, 0.02)},{Qubit(2, 0.3, 0.35)},{Qubit(3, last, 0.02)}";
        for (var day = 1; day < 7; day++)
            await ImportAsync(day, Qubits(0.01, 0.015));
        await ImportAsync(7, Qubits(0.01, 0.4));
        await ImportAsync(8, Qubits(0.08, 0.4));
        await OpenAsync();

        await Expect(At("#alerts .badge")).ToHaveTextAsync(["critical", "warning"]);
        await ShowsAsync("#alerts li.critical", "Qubit 3");
        await Expect(At("#qubits tbody .badge")).ToHaveTextAsync(["avoid: critical", "avoid", "caution", "ok"]);
        await Expect(At("#qubits tbody th")).ToHaveTextAsync(["3", "2", "0", "1"]);
        await Expect(At("#qubits tr.critical")).ToHaveCountAsync(1);
        await ShowsAsync("#qubits tbody tr:last-child", "0.0030%");

        await PressAsync(Button("Mean combined error"));
        await Expect(At("#qubits tbody th")).ToHaveTextAsync(["2", "3", "0", "1"]);
        await Page.Keyboard.PressAsync("Enter");
        await Expect(At("#qubits tbody th")).ToHaveTextAsync(["1", "0", "3", "2"]);

        // A link selects its qubit, and the page stays where it is.
        await PressAsync(At("#qubits").GetByLabel("Qubit 3"), "ArrowUp");
        var link = At("#qubits").GetByLabel("Qubit 0");
        await link.ScrollIntoViewIfNeededAsync();
        await Page.Keyboard.PressAsync("Enter");
        await Expect(At("#qubit").GetByRole(AriaRole.Img, new() { Name = "Qubit 0." })).ToBeVisibleAsync();
        await Expect(link).ToBeFocusedAsync();
        await Expect(link).ToBeInViewportAsync();

        // The second click lands on the same alert, which has not moved.
        await At("#alerts").GetByText("Acknowledge").First.DblClickAsync();
        await Expect(At("#alerts li > button")).ToHaveTextAsync(["Acknowledged", "Acknowledge"]);
        await Expect(At("#alerts li > button").First).ToBeFocusedAsync();
        Assert.Single(Requests, request => request.Method == "POST");
    }

    [Fact]
    public async Task Broken_couplers_follow_the_latest_calibration()
    {
        Task ListAsBrokenAsync(string couplers) =>
            Api.PutAsync(
                "devices/lab",
                $$"""{"qubitCount":3,"couplings":[[0,1],[1,2]],"twoQubitGate":"cz","brokenCouplings":[{{couplers}}]}"""
            );
        await ListAsBrokenAsync("[1,0]");
        await OpenAsync();
        await ShowsAsync("#graph .broken", "Coupler 0–1");

        const string Couplers = """
            ,"couplers":[{"qubits":[0,1],"status":"ok","error":0.01},{"qubits":[1,2],"status":"broken"}]
            """;
        await ImportAsync(1, Qubit(0, 0.01, 0.02), more: Couplers);
        await Button("Refresh").ClickAsync();
        await ShowsAsync("#graph .broken", "Coupler 1–2");
        await ShowsAsync("#qubits", "Avoid qubit 2.");

        await ListAsBrokenAsync("[0,1],[1,2]");
        await Button("Refresh").ClickAsync();
        await Expect(At("#graph .broken")).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task Open_alerts_are_read_past_the_first_pages()
    {
        const int PageSize = 200;
        const int Open = 450;
        static object Alert(int number) =>
            new
            {
                id = $"a{number}",
                status = "open",
                severity = "warning",
                measuredAt = "2026-01-01T00:00:00Z",
            };
        static Task ServePageAsync(IRoute route)
        {
            var first = route.Request.Url.Split("cursor=") is [_, var cursor] ? Convert.ToInt32(cursor, 10) : 0;
            var alerts = Enumerable.Range(first, Math.Min(PageSize, Open - first)).Select(Alert);
            var next = first + PageSize < Open ? $"{first + PageSize}" : null;
            return route.FulfillAsync(new() { Json = new { alerts, next } });
        }

        await OpenAsync();
        await Page.RouteAsync("**/lab/alerts*", ServePageAsync);
        await AddExternalAsync("lab", 1);
        await Button("Refresh").ClickAsync();

        await ShowsAsync("#summary", $"Open alerts{Open}");
        await Expect(At("#alerts li")).ToHaveCountAsync(Open);
    }

    [Fact]
    public async Task The_keyboard_moves_through_the_graph_and_a_qubit_shows_what_qualifies_its_errors()
    {
        const string Compared = """
            ,"preparation":{"value":0.01,"lower":0,"upper":0.011},
            "preparationSource":{"method":"repeat","least":0,"most":0.011},
            "crossCheck":{"agreement":"disagree","probability":0,
             "separate":{"value":0.001,"lower":0,"upper":0.002},"repeat":{"value":0.01,"lower":0.009,"upper":0.011}}
            """;
        await Api.PutAsync("devices/lab", new { preset = "yu-wei-7" });
        await ImportAsync(1, Qubit(0, 0.05, 0.06, ""","preparation":0.04"""));
        await ImportAsync(3, Qubit(5, 0.02, 0.03, Compared));
        await ImportAsync(2, Qubit(0, 0.01, 0.02));
        await OpenAsync();

        await ShowsAsync("#warnings", "preparation error of qubit 0");
        await ShowsAsync("#qubit .warning", "its preparation error of 1 Jan 2026");
        await TabToAsync(At("#graph [data-qubit='0']"));
        foreach (var (key, qubit) in new[] { ("ArrowRight", 1), ("ArrowDown", 3), ("End", 6), ("PageUp", 5) })
        {
            await Page.Keyboard.PressAsync(key);
            await Expect(At($"#graph [data-qubit='{qubit}'][aria-selected=true]")).ToBeFocusedAsync();
        }

        await Expect(At("#graph [tabindex='0']")).ToHaveCountAsync(1);
        await ShowsAsync("#qubit", "The preparation error is from repeated reads.");
        await ShowsAsync("#qubit .warning", "separate 0.10% (0.00% to 0.20%), repeat 1.00% (0.90% to 1.10%)");
    }

    [Fact]
    public async Task A_sweep_of_156_qubits_appears_unasked_and_fits_a_phone()
    {
        await Api.PutAsync("devices/lab", new { preset = "heavy-hex-156" });
        await OpenAsync();
        await Expect(At("#graph [aria-label$='not measured']")).ToHaveCountAsync(156);
        await SweepAsync(new { protocols = new[] { "readout" }, seed = 1 });

        await Expect(At("#errors [aria-label=dot] title")).ToHaveCountAsync(2 * 156);
        await Expect(At("#sweeps .badge")).ToHaveTextAsync("completed");
        var nodes = await NodesApartAsync(156);
        Assert.Equal((16, 15), Grid(nodes));
        Assert.All(nodes, node => Assert.True(node[2] >= 24, $"A qubit is only {node[2]} pixels wide."));
        await AssertFitsAPhoneAsync();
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
            await OpenAsync($"#device={name}");
            await Button("Refresh").ClickAsync();
            await Expect(At("#name")).ToHaveTextAsync(name);
            var nodes = await NodesApartAsync(count);
            if (grid is not null)
                Assert.Equal(grid, Grid(nodes));
        }
    }

    private static (int Columns, int Rows) Grid(double[][] nodes) =>
        (
            nodes.DistinctBy(node => Math.Round(node[0], 1)).Count(),
            nodes.DistinctBy(node => Math.Round(node[1], 1)).Count()
        );

    /// <summary>Each node's left, top and width on the screen, after checking that no two touch.</summary>
    private async Task<double[][]> NodesApartAsync(int count)
    {
        await Expect(At("#graph .body")).ToHaveCountAsync(count);
        var nodes = await At("#graph .body")
            .EvaluateAllAsync<double[][]>(
                "all => all.map(node => node.getBoundingClientRect()).map(box => [box.x, box.y, box.width])"
            );
        Assert.All(nodes, a => Assert.Single(nodes, b => double.Hypot(a[0] - b[0], a[1] - b[1]) <= a[2]));
        return nodes;
    }
}
