using Microsoft.Playwright;
using SpamPipeline.Cli.Hosting;
using static Microsoft.Playwright.Assertions;

namespace SpamPipeline.Cli.Tests;

/// <summary>The key, and what an operator can change.</summary>
public sealed partial class DashboardTests
{
    [Fact]
    public async Task The_key_leaves_the_address_and_a_reload_still_works_in_its_tab_alone()
    {
        const string Key = "an-operator-key-for-tests";
        await Api.PutAsync("devices/lab", new { qubitCount = 1 });
        await _server.DisposeAsync();
        var keys = new AccessKeys(name => name == AccessKeys.OperatorVariable ? Key : null);
        _server = await InProcessServer.StartAsync(_spam.Store, keys: keys);

        await OpenAsync($"/?code={Key}#device=lab");
        await Expect(Page.Locator("#name")).ToHaveTextAsync("lab");
        await Expect(Page).ToHaveURLAsync($"{_server.Url}#device=lab");
        Assert.Equal(401, (await Page.ReloadAsync())!.Status);
        await Expect(Page.Locator("#name")).ToHaveTextAsync("lab");
        Assert.All(_requests.Skip(1), request => Assert.DoesNotContain(Key, request.Url));

        await Page.EvaluateAsync("sessionStorage.clear()");
        await Page.ReloadAsync();
        await Expect(Page.Locator("#problem")).ToContainTextAsync("?code=");
        await Expect(Page.Locator("#board")).ToBeHiddenAsync();
    }

    [Theory]
    [InlineData("", 401)]
    [InlineData("?code=wrong", 401)]
    [InlineData("?code=a-mitigation-key-for-tests", 403)]
    public async Task A_refused_browser_gets_the_page_of_an_empty_store_and_no_data(string query, int status)
    {
        using var browser = new HttpClient();
        browser.DefaultRequestHeaders.Add("Accept", "text/html");
        var emptyPage = await browser.GetStringAsync(_server.Url);
        await Api.PutAsync("devices/lab", new { qubitCount = 1 });
        await _server.DisposeAsync();
        var keys = new AccessKeys(name =>
            name == AccessKeys.OperatorVariable ? "an-operator-key-for-tests" : "a-mitigation-key-for-tests"
        );
        _server = await InProcessServer.StartAsync(_spam.Store, keys: keys);

        using var page = await browser.GetAsync($"{_server.Url}{query}");
        using var data = await browser.GetAsync($"{_server.Url}api/v1/devices/lab{query}");

        Assert.Equal((status, status), ((int)page.StatusCode, (int)data.StatusCode));
        Assert.Equal(emptyPage, await page.Content.ReadAsStringAsync());
        Assert.Equal("application/problem+json", data.Content.Headers.ContentType!.MediaType);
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

        await OpenAsync("/");
        await Page.RouteAsync("**/alerts*", ServePageAsync);
        await Api.PutAsync("devices/lab", new { qubitCount = 1 });
        await Page.Locator("#refresh").ClickAsync();

        await Expect(Page.Locator("#summary")).ToContainTextAsync($"Open alerts{Open}");
        await Expect(Page.Locator("#alerts li")).ToHaveCountAsync(Open);
    }

    [Fact]
    public async Task An_alert_is_acknowledged_a_calibration_withdrawn_and_a_device_deleted()
    {
        await Api.PutAsync("devices/lab", new { qubitCount = 1, backend = "external" });
        Task ImportAsync(int day, string error) =>
            Api.PostAsync(
                $"devices/lab/calibrations?measuredAt=2026-01-0{day}&shots=100000",
                $$"""{"qubits":[{"qubit":0,"spam0":{{error}},"spam1":0.02}]}"""
            );
        for (var day = 1; day < 7; day++)
            await ImportAsync(day, "0.01");
        await ImportAsync(7, "0.2");
        await OpenAsync("/");
        var agrees = false;
        Page.Dialog += async (_, dialog) => await (agrees ? dialog.AcceptAsync() : dialog.DismissAsync());

        await Page.Locator("#alerts").GetByText("Acknowledge").First.ClickAsync();
        await Expect(Page.Locator("#alerts")).ToContainTextAsync("Acknowledged");
        await Page.GetByText("Delete device").ClickAsync();
        await Expect(Page.Locator("#qubit")).ToContainTextAsync("20.00%");
        await Api.GetAsync("devices/lab");

        agrees = true;
        await Page.Locator("#calibrations").GetByText("Withdraw").First.ClickAsync();
        await Expect(Page.Locator("#calibrations li").First).ToContainTextAsync("withdrawn");
        await Expect(Page.Locator("#qubit")).ToContainTextAsync("0→11.00%");

        var sweep = await Api.PostAsync("devices/lab/sweeps", """{"protocols":["readout"]}""");
        await Api.WaitAsync(sweep.Text("id"), "waiting");
        await Page.GetByText("Delete device").ClickAsync();
        await Expect(Page.Locator("#problem")).ToHaveTextAsync(await Api.RefusedAsync(409, "DELETE", "devices/lab"));
        await Api.PostAsync($"sweeps/{sweep.Text("id")}/cancel");
        await Page.GetByText("Delete device").ClickAsync();
        await Expect(Page.Locator("#empty")).ToBeVisibleAsync();
    }
}
