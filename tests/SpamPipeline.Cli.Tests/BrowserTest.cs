using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Microsoft.Playwright;
using Microsoft.VisualBasic.FileIO;
using SpamPipeline.Cli.Hosting;
using static Microsoft.Playwright.Assertions;

namespace SpamPipeline.Cli.Tests;

/// <summary>The dashboard in a browser, on a server with an empty store.</summary>
public abstract class BrowserTest(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    private const int PhoneWidth = 400;

    private const string KeepSavedFiles = """
        const addressOf = URL.createObjectURL;
        window.savedFiles = [];
        URL.createObjectURL = file => {
          savedFiles.push(file);
          return addressOf(file);
        };
        """;

    private readonly ConcurrentQueue<string> _errors = [];
    private IPage? _page;
    private InProcessServer _server = null!;

    private protected Workspace Spam { get; } = new();

    private protected ApiClient Api => _server.Api;

    protected Uri Url => _server.Url;

    protected IPage Page => _page!;

    protected ConcurrentQueue<IRequest> Requests { get; } = [];

    /// <summary>The answer to each question that the page asks.</summary>
    protected bool Agrees { get; set; } = true;

    public async ValueTask InitializeAsync() => _server = await InProcessServer.StartAsync(Spam.Store);

    /// <summary>No test may make a script fail, breach the page's security policy or call another host.</summary>
    public async ValueTask DisposeAsync()
    {
        if (_page is not null)
            await _page.CloseAsync();
        await _server.DisposeAsync();
        Spam.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(_errors);
        Assert.All(Requests, request => Assert.StartsWith(Url.ToString(), request.Url));
    }

    private protected async Task RequireKeysAsync(AccessKeys keys)
    {
        await _server.DisposeAsync();
        _server = await InProcessServer.StartAsync(Spam.Store, keys: keys);
    }

    protected async Task OpenAsync(string path = "")
    {
        if (_page is null)
        {
            _page = await chromium.NewPageAsync();
            await _page.AddInitScriptAsync(KeepSavedFiles);
            _page.Request += (_, request) => Requests.Enqueue(request);
            _page.PageError += (_, error) => _errors.Enqueue(error);
            _page.Console += (_, message) => Record(message.Text);
            _page.Dialog += async (_, dialog) => await (Agrees ? dialog.AcceptAsync() : dialog.DismissAsync());
        }

        await _page.GotoAsync(Url + path);
    }

    protected ILocator At(string selector) => Page.Locator(selector);

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected Task ShowsAsync(string selector, string text) => Expect(At(selector)).ToContainTextAsync(text);

    protected Task<JsonNode> AddExternalAsync(string name, int qubitCount) =>
        Api.PutAsync($"devices/{name}", new { qubitCount, backend = "external" });

    /// <summary>Imports these qubits as of a day in January 2026.</summary>
    protected Task<JsonNode> ImportAsync(int day, string qubits, string device = "lab", string more = "") =>
        Api.PostAsync(
            $"devices/{device}/calibrations?measuredAt=2026-01-{day:00}&shots=100000",
            $$"""{"qubits":[{{qubits}}]{{more}}}"""
        );

    protected static string Qubit(int qubit, double spam0, double spam1, string more = "") =>
        FormattableString.Invariant($$"""{"qubit":{{qubit}},"spam0":{{spam0}},"spam1":{{spam1}}{{more}}}""");

    protected async Task<string> SweepAsync(object settings, string status = "completed")
    {
        var id = (await Api.PostAsync("devices/lab/sweeps", settings)).Text("id");
        await Api.WaitAsync(id, status);
        return id;
    }

    /// <summary>Holds these requests until the result is given: a status to fail with, or null to go on.</summary>
    protected async Task<TaskCompletionSource<int?>> HoldAsync(string pattern)
    {
        var gate = new TaskCompletionSource<int?>(TaskCreationOptions.RunContinuationsAsynchronously);
        await Page.RouteAsync(pattern, async route =>
        {
            if (await gate.Task is { } status)
                await route.FulfillAsync(new() { Status = status, Json = new { detail = "It broke." } });
            else
                await route.ContinueAsync();
        });
        return gate;
    }

    protected async Task TabToAsync(ILocator target)
    {
        const int MostStops = 150;
        await Expect(target).ToBeVisibleAsync();
        for (var stops = 0; !await target.EvaluateAsync<bool>("own => own === document.activeElement"); stops++)
        {
            Assert.True(stops < MostStops, $"Tab never reaches {target}.");
            await Page.Keyboard.PressAsync("Tab");
        }
    }

    protected async Task PressAsync(ILocator target, string key = "Enter")
    {
        await TabToAsync(target);
        await Page.Keyboard.PressAsync(key);
    }

    protected Task UsePhoneAsync() => Page.SetViewportSizeAsync(PhoneWidth, 800);

    protected async Task AssertFitsAPhoneAsync()
    {
        await UsePhoneAsync();
        await Page.WaitForFunctionAsync(
            """
            width => document.documentElement.scrollWidth <= width
              && [...document.querySelectorAll('.chart > svg, .graph')]
                .every(chart => chart.getBoundingClientRect().right <= width)
            """,
            PhoneWidth
        );
    }

    /// <summary>The file that a panel's button hands to the browser, which drops downloads past ten a second.</summary>
    protected async Task<string> DownloadAsync(string panel, string format)
    {
        await At($"#{panel} .downloads").GetByText(format).ClickAsync();
        return await Page.EvaluateAsync<string>("savedFiles.pop().text()");
    }

    protected async Task<XElement> PictureAsync(string panel) => XElement.Parse(await DownloadAsync(panel, "SVG"));

    /// <summary>The rows of a panel's CSV, each by its columns' names.</summary>
    protected async Task<List<Dictionary<string, string>>> RowsAsync(string panel)
    {
        using var csv = new TextFieldParser(new StringReader(await DownloadAsync(panel, "CSV")));
        csv.SetDelimiters(",");
        var header = csv.ReadFields()!;
        List<Dictionary<string, string>> rows = [];
        while (csv.ReadFields() is { } cells)
            rows.Add(header.Zip(cells).ToDictionary());
        return rows;
    }

    protected static double Number(string cell) =>
        double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>The browser also logs each refusal, and tests ask for those.</summary>
    private void Record(string message)
    {
        if (!message.StartsWith("Failed to load resource", StringComparison.Ordinal))
            _errors.Enqueue(message);
    }
}
