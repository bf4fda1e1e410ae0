using BenchmarkDotNet.Attributes;
using SpamPipeline.Core.Protocols.Bayes;

namespace SpamPipeline.Benchmarks;

/// <summary>A seven-parameter fit beside the paper's method, which weights uniform draws from the prior.</summary>
public class BayesBenchmarks
{
    private Dictionary<string, (long Zeros, long Shots)> _counts = [];
    private BayesOptions _options = new();

    [GlobalSetup]
    public void Setup() => (_counts, _options) = LandaModel.Load(Repository.Data("bayes/7_parameters.json"));

    [GlobalCleanup]
    public void Report() =>
        Console.WriteLine(
            $"Effective samples: ours {Ours()}, with wide priors {WidePriors()}, a million uniform draws {Uniform():F1}"
        );

    [Benchmark(Baseline = true)]
    public int? Ours() => BayesFit.Fit(_counts, _options).EffectiveSamples;

    [Benchmark]
    public int? WidePriors() => BayesFit.Fit(_counts).EffectiveSamples;

    [Benchmark]
    public double Uniform()
    {
        var (random, logs) = (new Random(1), new double[1_000_000]);
        for (var draw = 0; draw < logs.Length; draw++)
        {
            var parameters = LandaModel.FromPrior(_options, random);
            foreach (var (sequence, (zeros, shots)) in _counts)
            {
                logs[draw] += LandaModel.ProbabilityOfZero(parameters, sequence) is var p
                    ? zeros * Math.Log(p) + (shots - zeros) * Math.Log(1 - p)
                    : 0;
            }
        }

        var top = logs.Max();
        return Math.Pow(logs.Sum(log => Math.Exp(log - top)), 2) / logs.Sum(log => Math.Exp(2 * (log - top)));
    }
}
