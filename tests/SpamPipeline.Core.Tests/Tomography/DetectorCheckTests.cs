using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Numerics;
using static SpamPipeline.Core.Tests.BellLab;
using static SpamPipeline.Testing.TomographyBench;

namespace SpamPipeline.Core.Tests;

public class DetectorCheckTests(ITestOutputHelper output)
{
    [Fact]
    public void An_over_rotation_fails_the_fit_of_a_qubit_and_of_its_group()
    {
        var calibration = Sweep(
            Lab.Pair(Good with { OverRotation = 0.08 }, Good),
            Settings("detector", 1, group: true)
        );

        Assert.InRange(calibration.Qubits[0].Detector!.FitProbability!.Value, 0, 1e-4);
        Assert.InRange(calibration.Qubits[1].Detector!.FitProbability!.Value, 0.01, 1);
        Assert.InRange(calibration.Detectors![0].FitProbability!.Value, 0, 1e-4);
        Assert.Contains("poorFit", Codes(Run(calibration, Werner(0.9), Good)));
    }

    [Fact]
    public void A_steady_devices_POVMs_fit_and_stay_until_its_readout_moves()
    {
        const int Sweeps = 60;
        var device = Lab.Pair(Good, Good);
        var moved = Lab.Pair(Good with { Readout0 = 0.03 }, Good);
        var fits = new List<double>();
        var coefficients = new List<double[]>();
        var claimed = 0.0;
        var noticed = 0;
        for (var seed = 0; seed < Sweeps; seed++)
        {
            var old = Sweep(device, Settings("detector", seed, group: true));
            var group = old.Detectors![0];
            fits.AddRange(group.FitProbability!.Value, old.Qubits[0].Detector!.FitProbability!.Value);
            coefficients.Add([.. Hermitian.ToPauli(ToMatrix(group.Elements[0])).Select(trace => trace / 4)]);
            claimed += group.StdError / Sweeps;

            var steady = Sweep(device, Settings(seed % 2 == 0 ? "readout" : "separate", Sweeps + seed), hour: 1, old);
            Assert.All(steady.Qubits, qubit => Assert.Null(qubit.SetAside));
            var changed = Sweep(moved, Settings("readout", Sweeps + seed), hour: 1, old);
            noticed += changed.Detectors is null && changed.Qubits[0].Detector is null ? 1 : 0;
        }

        var scatter = Enumerable.Range(0, 16).Max(pauli => coefficients.Select(all => all[pauli]).StandardDeviation());
        output.WriteLine($"Largest scatter {scatter:F4}, stdError {claimed:F4}; {noticed} moves noticed");
        Assert.InRange(scatter / claimed, 0.5, 1.25);
        Assert.InRange(fits.Count(probability => probability < 0.05), 1, 12);
        Assert.InRange(noticed, 0.8 * Sweeps, Sweeps);
    }
}
