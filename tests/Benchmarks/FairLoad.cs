using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Benchmarks;

/// <summary>
/// One-qubit mitigations while ten eight-qubit tomographies run. The server is a fresh process each time, so that the
/// client does not share its thread pool.
/// </summary>
internal static class FairLoad
{
    private const int Tomographies = 10;
    private const int Qubits = 8;
    private const int WarmUpRequests = 50;
    private const double TargetMilliseconds = 250;

    /// <summary>Light requests are sent on a schedule, so that a stall counts against all that it delays.</summary>
    private static readonly TimeSpan LightPeriod = TimeSpan.FromMilliseconds(20);

    private static readonly byte[] Light = """{"device":"lab","qubits":[0],"counts":{"0":900,"1":100}}"""u8.ToArray();

    /// <returns>The exit code: 0 if the target is met.</returns>
    public static async Task<int> RunAsync()
    {
        var tomography = TomographyBody();
        await MeasureAsync("off", tomography);
        var p99 = await MeasureAsync("on", tomography);
        var isMet = p99 < TargetMilliseconds;
        Console.WriteLine($"The target, a p99 under {TargetMilliseconds} ms, is {(isMet ? "met" : "missed")}.");
        return isMet ? 0 : 1;
    }

    /// <summary>Prints the server's address, and serves until standard input ends.</summary>
    public static async Task ServeAsync(string limiter)
    {
        var store = Directory.CreateTempSubdirectory("spam-benchmark-");
        var limits = limiter == "on" ? LoadLimits.Default : LoadLimits.Off;
        var site = new Site("http://127.0.0.1:0");
        await using (var server = LocalServer.Build(store.FullName, site, AccessKeys.None, SetLimits))
        {
            await server.StartAsync();
            Console.WriteLine(server.Urls.Single());
            await new StreamReader(Console.OpenStandardInput()).ReadToEndAsync();
            await server.StopAsync();
        }

        store.Delete(recursive: true);

        void SetLimits(IServiceCollection services) => services.AddSingleton(limits);
    }

    private static async Task<double> MeasureAsync(string limiter, byte[] tomography)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(FairLoad).Assembly.Location, "load", limiter])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using var server = Process.Start(start)!;
        var url = await server.StandardOutput.ReadLineAsync();
        using var http = new HttpClient { BaseAddress = new Uri(url + HttpApi.Prefix) };
        http.Timeout = Timeout.InfiniteTimeSpan;
        await PrepareAsync(http);

        var bodies = Enumerable.Repeat(tomography, Tomographies);
        var heavy = Task.WhenAll(bodies.Select(body => TimeAsync(http, "tomography", body)));
        var light = await LightTimesAsync(http, until: heavy);
        var p99 = light[(int)Math.Ceiling(0.99 * light.Length) - 1];
        Console.WriteLine(
            $"Limiter {limiter}: {light.Length} light requests, median {light[light.Length / 2]:F1} ms, "
                + $"p99 {p99:F1} ms, worst {light[^1]:F1} ms; all tomographies served in {(await heavy).Max():F0} ms"
        );
        server.StandardInput.Close();
        await server.WaitForExitAsync();
        return p99;
    }

    private static async Task PrepareAsync(HttpClient http)
    {
        using var device = new ByteArrayContent(Json.Write(new { qubitCount = Qubits }));
        (await http.PutAsync("devices/lab", device)).EnsureSuccessStatusCode();
        var calibration = TomographyBench.Calibration(Qubits, 0.52, 0.04, -0.03, 0.44);
        await TimeAsync(http, "devices/lab/calibrations", Json.Write(calibration));
        for (var i = 0; i < WarmUpRequests; i++)
            await TimeAsync(http, "mitigate", Light);
    }

    /// <returns>Milliseconds, from the least.</returns>
    private static async Task<double[]> LightTimesAsync(HttpClient http, Task until)
    {
        var requests = new List<Task<double>>();
        using var timer = new PeriodicTimer(LightPeriod);
        do requests.Add(TimeAsync(http, "mitigate", Light));
        while (await timer.WaitForNextTickAsync() && !until.IsCompleted);
        return [.. (await Task.WhenAll(requests)).Order()];
    }

    private static async Task<double> TimeAsync(HttpClient http, string path, byte[] body)
    {
        var watch = Stopwatch.StartNew();
        using var content = new ByteArrayContent(body);
        using var reply = await http.PostAsync(path, content);
        if (!reply.IsSuccessStatusCode)
            throw new InvalidOperationException($"{path} failed: {await reply.Content.ReadAsStringAsync()}");
        return watch.Elapsed.TotalMilliseconds;
    }

    private static byte[] TomographyBody()
    {
        var bench = new ProductBench(Qubits, TomographyBench.Povm(0.52, 0.04, -0.03, 0.44));
        var state = TomographyBench.RandomState(Qubits, rank: 1, new Random(Qubits));
        var settings = bench
            .Measure(bench.Probabilities(state), shotsEach: 10_000, new Random(1))
            .Settings.Select(setting => new { setting.Basis, counts = setting.Counts.ToDictionary() });
        return Json.Write(
            new
            {
                device = "lab",
                qubits = Enumerable.Range(0, Qubits),
                settings,
            }
        );
    }
}
