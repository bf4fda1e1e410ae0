using System.Text;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Tests;

public class CancellationTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    [Fact]
    public void The_token_reaches_a_parallel_loops_threads_and_ends_with_its_scope()
    {
        using var bothHaveStarted = new Barrier(2);
        using (Cancellation.Observe(Cancelled))
        {
            Parallel.For(0, 2, _ =>
            {
                bothHaveStarted.SignalAndWait(TestContext.Current.CancellationToken);
                Assert.Throws<OperationCanceledException>(Cancellation.Check);
            });
        }

        Assert.Null(Record.Exception(Cancellation.Check));
    }

    [Theory]
    [InlineData(18, true)]
    [InlineData(60, true)]
    [InlineData(60, false)]
    public void A_dense_transform_a_pair_search_and_an_expectation_stop(int width, bool distribution)
    {
        var workload = Workload.Ghz(width, shots: 2000, seed: 1);
        var counts = Counts.From(workload.Keys);
        var mitigator = new Mitigator(workload.Calibration);
        var options = new MitigationOptions
        {
            Distribution = distribution,
            Observables = distribution ? [] : [Observable.Parse(new string('Z', width))],
        };

        AssertStops(() => mitigator.Mitigate(counts, workload.Qubits, options));
    }

    [Fact]
    public void Reading_many_counts_stops()
    {
        var entries = Enumerable.Range(0, 10_000).Select(outcome => $"\"{outcome:b30}\":1");
        var file = Encoding.UTF8.GetBytes($"{{{string.Join(',', entries)}}}");

        AssertStops(() => CountsReader.Read(file));
    }

    [Fact]
    public void A_state_reconstruction_stops()
    {
        var random = new Random(1);
        var state = TomographyBench.RandomState(1, 1, random);
        var settings = TomographyBench.Measure(state, TomographyBench.Povm(0.5, 0, 0, 0.48), 1000, random);

        AssertStops(() => StateTomography.Reconstruct(Lab.Calibration((0.02, 0.02)), [0], settings, new()));
    }

    [Fact]
    public void A_posteriors_sampler_stops()
    {
        var sampler = new ImportanceSampler((point, _) => -point[0] * point[0] / 2, valueCount: 0, new Random(1));

        AssertStops(() => sampler.Draw([0], Matrix<double>.Build.DenseIdentity(1), effectiveSamples: 100));
    }

    [Fact]
    public void A_pauli_fit_stops()
    {
        var request = PauliFitSettings.Parse(File.ReadAllBytes(Path.Combine(Repository.Root, "examples/decays.json")));

        AssertStops(() => (request with { Bootstrap = 40 }).Run());
    }

    [Fact]
    public void The_fits_of_a_sweep_stop() =>
        AssertStops(() => SimulatedSweep.Run(Lab.Chain(2, new QubitNoise()), new SweepSettings { Seed = 1 }));

    private static void AssertStops(Action work)
    {
        using var scope = Cancellation.Observe(Cancelled);
        Assert.Throws<OperationCanceledException>(work);
    }
}
