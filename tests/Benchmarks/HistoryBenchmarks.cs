using System.Diagnostics;
using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Benchmarks;

/// <summary>A history of 156 qubits on a SQLite store, through the API's own routes with no server between.</summary>
internal sealed class HistoryBenchmarks : IAsyncDisposable
{
    private const int Qubits = 156;
    private const int HoursInDay = 24;
    private const double MostRatio = 3;

    private static readonly DateTimeOffset Start = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("spam-benchmark-");
    private ServiceProvider _services;

    private HistoryBenchmarks() => _services = Open();

    /// <summary>Imports days with δ_SP before as many without, one request each, in order and as a backfill.</summary>
    /// <returns>1 if the backfill takes over three times the processor time or the room.</returns>
    public static async Task<int> BackfillAsync(int days)
    {
        var (older, newer) = (Enumerable.Range(0, days), Enumerable.Range(days, days));
        await FillAsync("Warming up", Enumerable.Range(0, 20), days);
        var ordered = await FillAsync("In order", older.Concat(newer), days);
        var backfilled = await FillAsync("Backfilled", newer.Concat(older), days);

        var (time, room) = (backfilled.Seconds / ordered.Seconds, backfilled.Megabytes / ordered.Megabytes);
        Console.WriteLine($"The backfill takes {time:F2} times the time, and {room:F2} times the room.");
        return time <= MostRatio && room <= MostRatio ? 0 : 1;
    }

    /// <summary>Times reads after a day of hourly calibrations, and after so many hours.</summary>
    public static async Task LatestAsync(int hours)
    {
        const int HoursInFile = 500;
        await using var bench = new HistoryBenchmarks();
        await bench.AddDeviceAsync();
        await bench.ImportAsync(Enumerable.Range(0, HoursInDay), withPreparation: true);
        await bench.TimeReadsAsync(HoursInDay);
        foreach (var file in Enumerable.Range(HoursInDay, hours - HoursInDay).Chunk(HoursInFile))
            await bench.ImportAsync(file, withPreparation: true);
        await bench.TimeReadsAsync(hours);
    }

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _folder.Delete(recursive: true);
    }

    private static async Task<(double Seconds, double Megabytes)> FillAsync(
        string name,
        IEnumerable<int> days,
        int withPreparation
    )
    {
        await using var bench = new HistoryBenchmarks();
        await bench.AddDeviceAsync();
        var before = Environment.CpuUsage.TotalTime;
        foreach (var day in days)
            await bench.ImportAsync([HoursInDay * day], day < withPreparation);
        await bench.SendAsync("GET", "devices/lab/calibrations/latest");
        await bench.SendAsync("GET", "devices/lab/alerts");
        var seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;

        await bench.RestartAsync();
        var megabytes = bench._folder.GetFiles().Sum(file => file.Length) / 1e6;
        Console.WriteLine($"{name}: {seconds:F1} s of processor time, {megabytes:F1} MB.");
        return (seconds, megabytes);
    }

    private ServiceProvider Open() => new ServiceCollection().AddLocalHost(_folder.FullName).BuildServiceProvider();

    private async Task RestartAsync()
    {
        await _services.DisposeAsync();
        _services = Open();
    }

    private Task AddDeviceAsync() =>
        SendAsync("PUT", "devices/lab", $$"""{"backend":"external","qubitCount":{{Qubits}} }""");

    private Task ImportAsync(IEnumerable<int> hours, bool withPreparation)
    {
        var table = new StringBuilder("qubit,spam0,spam1,preparation,measuredAt\n");
        foreach (var hour in hours)
        {
            var random = new Random(hour);
            double Around(double level) => level * (0.9 + 0.2 * random.NextDouble());
            for (var qubit = 0; qubit < Qubits; qubit++)
            {
                var errors = $"{Around(0.015)},{Around(0.03)},{(withPreparation ? Around(0.003) : null)}";
                table.AppendLine(CultureInfo.InvariantCulture, $"{qubit},{errors},{Start.AddHours(hour):O}");
            }
        }

        return SendAsync("POST", "devices/lab/calibrations?shots=10000", table.ToString());
    }

    private async Task TimeReadsAsync(int hours)
    {
        const string Counts = """{"device":"lab","qubits":[0,1],"counts":{"00":480,"01":30,"10":25,"11":465}}""";
        Task Latest() => SendAsync("GET", "devices/lab/calibrations/latest");
        Task History() => SendAsync("GET", "devices/lab/qubits/7/history");

        var warm = await MedianAsync(Latest, runs: 2000, isCold: false);
        var cold = await MedianAsync(Latest, runs: 20, isCold: true);
        var mitigation = await MedianAsync(() => SendAsync("POST", "mitigate", Counts), runs: 2000, isCold: false);
        var (warmHistory, coldHistory) = (
            await MedianAsync(History, runs: 20, isCold: false),
            await MedianAsync(History, runs: 5, isCold: true)
        );
        Console.WriteLine(
            $"{hours} calibrations, in ms: latest {warm:F2}, or {cold:F1} on a new host; a mitigation {mitigation:F2}; "
                + $"a page of a qubit's history {warmHistory:F1}, or {coldHistory:F0} on a new host."
        );
    }

    private async Task<double> MedianAsync(Func<Task> request, int runs, bool isCold)
    {
        var times = new List<double>();
        for (var run = 0; run < runs; run++)
        {
            if (isCold)
            {
                await RestartAsync();
                await SendAsync("GET", "devices/lab");
            }

            var start = Stopwatch.GetTimestamp();
            await request();
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return times.Order().ElementAt(runs / 2);
    }

    private async Task SendAsync(string method, string target, string body = "")
    {
        var context = new DefaultHttpContext
        {
            Request = { Method = method, Body = new MemoryStream(Encoding.UTF8.GetBytes(body)) },
        };
        context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget = HttpApi.Prefix + target;
        context.Request.QueryString = new QueryString(target.Split('?') is [_, var query] ? $"?{query}" : null);
        await _services.GetRequiredService<HttpApi>().ServeAsync(context, Access.Operate);
        if (context.Response.StatusCode >= StatusCodes.Status300MultipleChoices)
            throw new InvalidOperationException($"{method} {target} gave {context.Response.StatusCode}.");
    }
}
