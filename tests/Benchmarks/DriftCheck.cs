using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Benchmarks;

/// <summary>
/// The drift check of 156 qubits after a year of daily calibrations, on a SQLite store, beside the import that it
/// follows.
/// </summary>
internal static class DriftCheck
{
    public static async Task RunAsync()
    {
        var store = Directory.CreateTempSubdirectory("spam-benchmark-");
        await using (var services = new ServiceCollection().AddLocalHost(store.FullName).BuildServiceProvider())
        {
            await services.GetRequiredService<DeviceSetup>().PutAsync("lab", new DeviceDefinition { QubitCount = 156 });
            var (random, times) = (Seeds.Stream(1, "drift"), new List<(double Import, double Check)>());
            Estimate Around(double level) =>
                new(level * MathNet.Numerics.Distributions.LogNormal.Sample(random, 0, 0.2), 0.001);
            for (var day = 0; day < 366; day++)
            {
                var calibration = CalibrationCheck.Complete(
                    new Calibration
                    {
                        MeasuredAt = DateTimeOffset.UnixEpoch.AddDays(day),
                        Qubits =
                        [
                            .. Enumerable
                                .Range(0, 156)
                                .Select(qubit => new QubitCalibration
                                {
                                    Qubit = qubit,
                                    Spam0 = Around(0.015),
                                    Spam1 = Around(0.03),
                                    Preparation = Around(0.003),
                                }),
                        ],
                    }
                );
                var watch = Stopwatch.StartNew();
                await services.GetRequiredService<CalibrationImports>().ImportAsync("lab", calibration);
                var import = watch.Elapsed.TotalMilliseconds;
                await services.GetRequiredService<DriftMonitor>().CheckAsync("lab");
                times.Add((import, watch.Elapsed.TotalMilliseconds - import));
            }

            Console.WriteLine(
                $"Over the last 30 days: import {times[^30..].Average(time => time.Import):F0} ms, "
                    + $"check {times[^30..].Average(time => time.Check):F0} ms."
            );
            Console.WriteLine($"The slowest check, which trained the model: {times.Max(time => time.Check):F0} ms.");
        }

        store.Delete(recursive: true);
    }
}
