using System.Diagnostics;
using SpamPipeline.Cli;
using SpamPipeline.Cli.Commands;

namespace SpamPipeline.Benchmarks;

/// <summary>A cold "spam sweep run" on the twin of ibm_fez, on a SQLite store on disk.</summary>
internal static class WholeSweep
{
    public static async Task RunAsync()
    {
        var store = Directory.CreateTempSubdirectory("spam-benchmark-");
        async Task SpamAsync(params string[] args)
        {
            if (
                await SpamTool.RunAsync(
                    [.. args, "--data", store.FullName],
                    new Terminal(TextWriter.Null, Console.Error)
                ) != 0
            )
            {
                throw new InvalidOperationException($"spam {args[0]} failed.");
            }
        }

        await SpamAsync(
            "device",
            "add",
            "fez",
            Repository.Data("ibm-devices/conf_fez.json"),
            Repository.Data("ibm-devices/props_fez.json")
        );
        foreach (var shots in new[] { "16384", "16384000" })
        {
            var watch = Stopwatch.StartNew();
            await SpamAsync("sweep", "run", "fez", "--seed", "1", "--shots", shots);
            using var process = Process.GetCurrentProcess();
            Console.WriteLine(
                $"{shots} shots a setting: {watch.Elapsed.TotalSeconds:F2} s, "
                    + $"peak memory {process.PeakWorkingSet64 / 1e6:F0} MB"
            );
        }

        store.Delete(recursive: true);
    }
}
