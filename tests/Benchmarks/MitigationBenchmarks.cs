using BenchmarkDotNet.Attributes;

namespace SpamPipeline.Benchmarks;

/// <summary>
/// Each method starts from packed counts. Ours also projects, and writes the reply's keys and warnings.
/// </summary>
[MemoryDiagnoser]
public class MitigationBenchmarks
{
    private PackedWorkload _packed = null!;
    private Mitigator _mitigator = null!;
    private Counts _counts = null!;
    private int[] _qubits = [];

    public static string[] Names => ["ghz12", "ghz42", "ghz100", "uniform20", "ghz127"];

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var workload = Load(Name);
        (_packed, _mitigator, _counts, _qubits) = (
            new(workload),
            new(workload.Calibration),
            Counts.From(workload.Keys),
            workload.Qubits
        );
    }

    [Benchmark(Baseline = true)]
    public double Auto() => Listed(DistributionEstimator.Auto);

    [Benchmark]
    public double Inverse() => Listed(DistributionEstimator.Inverse);

    [Benchmark]
    public double[] AllPairs() => PlainLoop.Quasi(_packed);

    [Benchmark]
    public double[] M3() => M3Algorithm.Quasi(_packed);

    internal static Workload Load(string name) =>
        name == "ghz127"
            ? Workload.Ghz(127, 100_000, seed: 1)
            : Workload.Load(Repository.Data($"m3-workloads/{name}.json"));

    /// <summary>A result writes its keys as they are listed.</summary>
    private double Listed(DistributionEstimator estimator)
    {
        var result = _mitigator.Mitigate(_counts, _qubits, new MitigationOptions { Estimator = estimator });
        return result.Probabilities.Sum(each => each.Value) + result.QuasiProbabilities.Sum(each => each.Value);
    }
}
