using System.Numerics;
using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Detector;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Simulation;
using SpamPipeline.Core.Text;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Benchmarks;

/// <summary>Random pure states through a partly coherent detector, at 10,000 shots a basis.</summary>
public class TomographyBenchmarks
{
    private readonly Dictionary<int, List<BasisCounts>> _counts = [];
    private readonly Calibration _calibration = TomographyBench.Calibration(4, 0.52, 0.04, -0.03, 0.44);
    private double[][] _detectorCounts = [];
    private byte[] _harper = [];

    [GlobalSetup]
    public void Setup()
    {
        foreach (var qubits in new[] { 1, 2, 4 })
            Measure(qubits);
        var noise = new QubitNoise
        {
            Preparation = 0.01,
            Readout0 = 0.02,
            Readout1 = 0.05,
            PiX = 0.03,
        };
        var device = new Device
        {
            QubitCount = 2,
            Simulator = new NoiseModel { Qubits = [noise] },
        };
        var (group, random) = (
            new GroupContext(
                [0, 1],
                new NativeGates(device),
                new SweepSettings { Protocols = ["detector"] },
                Named: true
            ),
            new Random(1)
        );
        _detectorCounts = ProtocolCatalog
            .Fit(
                group,
                [
                    .. ProtocolCatalog
                        .Circuits(group)
                        .Select(run => new Observation(
                            run.Setting,
                            run.Ideal,
                            new Simulator(device).Run(run.Circuit, run.Shots, random)
                        )),
                ]
            )
            .DetectorCounts!;
        _harper = Json.Write(
            new
            {
                decays = HarperData
                    .Decays(Repository.Data("harper-melbourne-14q/decay_counts.csv"))
                    .Select(row => new { row.Depth, row.Counts }),
            }
        );
    }

    [Benchmark]
    public object TwoQubitPovm() => PovmFit.Fit(_detectorCounts, [0.98, 0.98]);

    [Benchmark(Baseline = true)]
    public object FourQubitLikelihood() => Run(4, TomographyEstimator.Mle);

    /// <summary>
    /// The usual iteration ρ ← R·ρ·R on whole matrices, for 100 steps, which is short of convergence.
    /// </summary>
    [Benchmark]
    public object FourQubitPlainIteration()
    {
        var (effects, state) = (TomographyBench.Effects(_counts[4], Povm(4)), Matrix<Complex>.Build.DenseIdentity(16));
        for (var step = 0; step < 100; step++)
        {
            var pull = TomographyBench.Pull(effects, state);
            state = pull * state * pull;
            state /= state.Trace();
        }

        return state;
    }

    [Benchmark]
    public object OneQubitBayesianMean() => Run(1, TomographyEstimator.Bme);

    [Benchmark]
    public object TwoQubitBayesianMean() => Run(2, TomographyEstimator.Bme);

    /// <summary>From the request's JSON to the reply's.</summary>
    [Benchmark]
    public byte[] FourteenQubitPauliFit() => Json.Write(Json.Read<PauliFitRequest>(_harper).Run());

    private static Matrix<Complex>[] Povm(int qubits) =>
        TomographyBench.Product(Enumerable.Repeat(TomographyBench.Povm(0.52, 0.04, -0.03, 0.44), qubits));

    private void Measure(int qubits) =>
        _counts[qubits] = TomographyBench.Measure(
            TomographyBench.RandomState(qubits, 1, new Random(qubits)),
            Povm(qubits),
            10_000,
            new Random(1)
        );

    private TomographyResult Run(int qubits, TomographyEstimator estimator) =>
        StateTomography.Reconstruct(
            _calibration,
            [.. Enumerable.Range(0, qubits)],
            _counts[qubits],
            new TomographyOptions { Estimator = estimator }
        );
}
