using System.Globalization;
using Microsoft.AspNetCore.Http;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Cli.Tests;

public sealed class AccessTests : IDisposable
{
    private const string OperatorKey = "an-operators-test+key";
    private const string MitigationKey = "a-mitigation-test-key";

    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Theory]
    [InlineData("http://0.0.0.0:0")]
    [InlineData("http://*:0")]
    [InlineData("http://[::]:0")]
    [InlineData("http://127.0.0.1:0;http://lab-pc:0")]
    public void An_address_that_others_can_reach_needs_a_key(string urls) =>
        Assert.Contains(
            "needs a key",
            Assert
                .Throws<InvalidInputException>(() => LocalServer.Build(_spam.Store, new Site(urls), AccessKeys.None))
                .Message
        );

    [Theory]
    [InlineData("", null, "16 or more")]
    [InlineData(OperatorKey, "short", "16 or more")]
    [InlineData(OperatorKey, OperatorKey, "must differ")]
    public void A_weak_key_is_refused(string operatorKey, string? mitigationKey, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InvalidInputException>(() =>
                    new AccessKeys(name => name == AccessKeys.OperatorVariable ? operatorKey : mitigationKey)
                )
                .Message
        );

    [Theory]
    [InlineData("127.0.0.1", "localhost:5080", null, true)]
    [InlineData("127.0.0.1", "[::1]:5080", "http://[::1]:5080", true)]
    [InlineData("127.0.0.1", "proxy.example", "https://proxy.example", true)]
    [InlineData("127.0.0.1", "localhost:5080", "http://localhost:8888", false)]
    [InlineData("127.0.0.1", "localhost:5080", "null", false)]
    [InlineData("127.0.0.1", "127.0.0.1.other.example", null, false)]
    [InlineData("127.0.0.1", "192.0.2.1", null, false)]
    [InlineData("0.0.0.0", "192.0.2.1:5080", null, true)]
    [InlineData("0.0.0.0", "other.example:5080", "http://other.example:5080", false)]
    public void Only_the_servers_own_names_and_pages_are_served(
        string listening,
        string host,
        string? origin,
        bool served
    )
    {
        var request = new DefaultHttpContext
        {
            Request = { Host = new HostString(host), Headers = { Origin = origin } },
        }.Request;
        Assert.Equal(served, new Site($"http://{listening}:5080", "proxy.example").Refusal(request) is null);
    }

    [Fact]
    public async Task No_key_reaches_the_servers_log()
    {
        var (server, api, _) = await _spam.ServeAsync(start =>
        {
            start.Environment[AccessKeys.OperatorVariable] = OperatorKey;
            start.Environment["Logging__LogLevel__Default"] = "Trace";
        });
        await api.RefusedAsync(401, "GET", $"devices?code={OperatorKey}-mistyped");
        await api.RefusedAsync(404, "GET", $"nowhere?code={OperatorKey}");
        await api.PutAsync($"devices/lab?code={OperatorKey}", new { qubitCount = 1 });
        var sweep = (await api.PostAsync($"devices/lab/sweeps?code={OperatorKey}")).Text("id");
        await Eventually.TrueAsync(async () =>
            (await api.GetAsync($"sweeps/{sweep}?code={OperatorKey}")).Text("status") == "completed"
        );
        server.Kill();

        var log = await _spam.ServerLog;
        Assert.Contains($"Sweep {sweep} of lab", log);
        Assert.DoesNotContain(OperatorKey, log);
    }

    [Fact]
    public async Task Keys_and_sites_are_checked_before_anything_changes_and_the_python_example_mitigates()
    {
        var (_, anonymous, url) = await _spam.ServeAsync(start =>
            (start.Environment[AccessKeys.OperatorVariable], start.Environment[AccessKeys.MitigationVariable]) = (
                OperatorKey,
                MitigationKey
            )
        );
        ApiClient With(string key, string header = "x-unused", string value = "") =>
            ApiClient.Over(
                new HttpClient
                {
                    BaseAddress = url,
                    DefaultRequestHeaders = { { HttpApi.KeyHeader, key }, { header, value } },
                }
            );
        const string Device = """{"qubitCount":3}""";

        await anonymous.GetAsync("health");
        await anonymous.RefusedAsync(401, "GET", "devices");
        await With("not-one-of-the-two-keys").RefusedAsync(401, "POST", "mitigate");
        await With(MitigationKey).RefusedAsync(403, "PUT", "devices/lab", Device);
        Assert.Contains(
            "pages of",
            await With(OperatorKey, "Origin", "https://other.example").RefusedAsync(403, "PUT", "devices/lab", Device)
        );
        Assert.Contains(
            "--allow-host",
            await With(OperatorKey, "Host", "other.example").RefusedAsync(403, "PUT", "devices/lab", Device)
        );
        Assert.Empty((await anonymous.GetAsync($"devices?code={OperatorKey}")).Items("devices"));

        await With(OperatorKey).PutAsync("devices/lab", Device);
        await With(OperatorKey)
            .PostAsync("devices/lab/calibrations", File.ReadAllText(Workspace.Example("calibration.json")));
        await With(MitigationKey).RefusedAsync(403, "POST", "devices/lab/sweeps");
        Assert.Empty((await With(OperatorKey).GetAsync("devices/lab/sweeps")).Items("sweeps"));

        var python = Programs.Find("python3", "python");
        Needs.That(python is not null, "The example needs Python 3 on the PATH.");
        Task<(int Exit, string Out, string Error)> RunAsync(string device) =>
            Programs.RunAsync(
                new System.Diagnostics.ProcessStartInfo(
                    python!,
                    [Workspace.Example("mitigate.py"), url.ToString(), device]
                )
                {
                    Environment = { ["SPAM_KEY"] = MitigationKey, ["no_proxy"] = "*" },
                }
            );
        var (exit, output, error) = await RunAsync("lab");
        Assert.True(exit == 0, error);
        Assert.Equal(
            Independent.Zz([4690, 310, 420, 4580], (0.015, 0.027), (0.012, 0.031)) * (1 - 2 * 0.005) * (1 - 2 * 0.004),
            double.Parse(output.Split(' ')[2], CultureInfo.InvariantCulture),
            1e-4
        );
        Assert.Contains("no device 'nowhere'", (await RunAsync("nowhere")).Error);
    }
}
