using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using SpamPipeline.Benchmarks;

// Whole-process measurements have a name; any other arguments go to BenchmarkDotNet.
switch (args)
{
    case ["sweep"]:
        await WholeSweep.RunAsync();
        break;
    case ["scaling"]:
        return MitigationScaling.Run();
    case ["table"]:
        await LargeTable.RunAsync();
        break;
    case ["table", var reader, var file, var width]:
        await LargeTable.ReadAsync(reader, file, width);
        break;
    case ["drift"]:
        await DriftCheck.RunAsync();
        break;
    case ["backfill", var days]:
        return await HistoryBenchmarks.BackfillAsync(int.Parse(days, provider: null));
    case ["latest", var hours]:
        await HistoryBenchmarks.LatestAsync(int.Parse(hours, provider: null));
        break;
    case ["http"]:
        await HttpLoad.RunAsync();
        break;
    case ["load"]:
        return await FairLoad.RunAsync();
    case ["load", var limiter]:
        await FairLoad.ServeAsync(limiter);
        break;
    case ["repeat"]:
        return RepeatBenchmarks.RunCold();
    case ["clusters"]:
        return ClusterMitigationCheck.Run();
    case ["crosstalk"]:
        return CrosstalkBenchmarks.RunTargets();
    case ["tomography"]:
        return TomographyCheck.Run();
    case ["coverage", var qubits, var runs]:
        return FidelityCoverage.Run(int.Parse(qubits, provider: null), int.Parse(runs, provider: null));
    case ["estimators", .. var shapes]:
        return EstimatorCheck.Run(shapes);
    case ["accuracy"]:
        return MitigationAccuracy.Run();
    default:
        var job = BenchmarkDotNet.Jobs.Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance);
        BenchmarkSwitcher.FromAssembly(typeof(WholeSweep).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
        break;
}

return 0;
