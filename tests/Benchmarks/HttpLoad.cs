using System.Diagnostics;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Benchmarks;

/// <summary>Requests to the local server over loopback. The client shares its process and its cores.</summary>
internal static class HttpLoad
{
    public static async Task RunAsync()
    {
        var store = Directory.CreateTempSubdirectory("spam-benchmark-");
        await using (var server = LocalServer.Build(store.FullName, new Site("http://127.0.0.1:0"), AccessKeys.None))
        {
            await server.StartAsync();
            using var http = new HttpClient { BaseAddress = new Uri(server.Urls.Single() + HttpApi.Prefix) };
            async Task SendAsync(HttpMethod method, string path, byte[] body)
            {
                using var reply = await http.SendAsync(
                    new HttpRequestMessage(method, path) { Content = new ByteArrayContent(body) }
                );
                reply.EnsureSuccessStatusCode();
            }

            Workload wide = Workload.Ghz(127, 100_000, seed: 1),
                narrow = Workload.Ghz(10, 4096, seed: 1);
            await SendAsync(HttpMethod.Put, "devices/lab", Json.Write(new { qubitCount = 127 }));
            await SendAsync(HttpMethod.Post, "devices/lab/calibrations", Json.Write(wide.Calibration));
            foreach (
                var (name, body, clients, requests) in new[]
                {
                    ("GET /health, the baseline", [], 8, 2000),
                    (
                        "GHZ-127",
                        Json.Write(
                            new
                            {
                                device = "lab",
                                qubits = wide.Qubits,
                                counts = wide.Keys,
                            }
                        ),
                        1,
                        1
                    ),
                    (
                        "GHZ-10",
                        Json.Write(
                            new
                            {
                                device = "lab",
                                qubits = narrow.Qubits,
                                counts = narrow.Keys,
                            }
                        ),
                        8,
                        1000
                    ),
                }
            )
            {
                for (var round = 0; round < 4; round++)
                {
                    var watch = Stopwatch.StartNew();
                    await Task.WhenAll(
                        Enumerable
                            .Range(0, clients)
                            .Select(async _ =>
                            {
                                for (var i = 0; i < requests; i++)
                                {
                                    await (
                                        body.Length == 0
                                            ? SendAsync(HttpMethod.Get, "health", body)
                                            : SendAsync(HttpMethod.Post, "mitigate", body)
                                    );
                                }
                            })
                    );
                    Console.WriteLine(
                        $"{name}, round {round}: {watch.Elapsed.TotalMilliseconds / requests:F2} ms each, "
                            + $"{clients * requests / watch.Elapsed.TotalSeconds:F0} a second"
                    );
                }
            }

            await server.StopAsync();
        }

        store.Delete(recursive: true);
    }
}
