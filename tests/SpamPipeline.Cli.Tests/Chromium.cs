using Microsoft.Playwright;

namespace SpamPipeline.Cli.Tests;

/// <summary>The Chromium on the PATH, started once for a class of tests.</summary>
public sealed class Chromium : IAsyncDisposable
{
    /// <summary>Only ends a hang: on a busy machine, a first drift check can take half a minute.</summary>
    private const int PatienceMilliseconds = 120_000;

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    public async Task<IPage> NewPageAsync()
    {
        SlowAttribute.Require("drives a browser");
        var program = Programs.Find("chromium", "chromium-browser");
        Needs.That(program is not null, "The dashboard's tests need chromium on the PATH.");
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = program,
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                ],
            }
        );
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);
        var page = await _browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 900 },
            }
        );
        page.SetDefaultTimeout(PatienceMilliseconds);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        if (_browser is not null)
            await _browser.DisposeAsync();
        _playwright?.Dispose();
    }
}
