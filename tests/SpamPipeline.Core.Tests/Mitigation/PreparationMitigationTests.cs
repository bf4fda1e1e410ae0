namespace SpamPipeline.Core.Tests;

public class PreparationMitigationTests
{
    private static readonly QubitNoise Paper = new() { Preparation = 0.05, Readout0 = 0.04, Readout1 = 0.06 };

    [Theory]
    [InlineData(0, 0.165205, 0.025000, 0.003333)]
    [InlineData(0.2, 0.030556, 0.011993, 0.000097)]
    [InlineData(0.5, 0.000200, 0, 0)]
    public void Fig_6_has_its_known_infidelities(double turns, double raw, double combined, double separate)
    {
        var (device, angle) = (Lab.Chain(2, Paper), turns * Math.PI);
        var (sin, cos) = Math.SinCos(angle / 2);
        double[] eq39 = [Math.Pow(cos, 4), Math.Pow(sin, 4), Math.Pow(sin * cos, 2), Math.Pow(sin * cos, 2)];
        double Infidelity(params int[][] flips) => BenchmarkCircuit.Infidelity(eq39, Lab.Dense(Mitigate(device, angle, flips).Probabilities, 2));

        Assert.Equal(raw, BenchmarkCircuit.Infidelity(eq39, Run(device, angle)), 1e-6);
        Assert.Equal(combined, Infidelity(), 1e-6);
        Assert.Equal(separate, Infidelity([0], [1]), 1e-6);
    }

    [Fact]
    public void The_readout_method_leaves_exactly_the_preparation_error()
    {
        var result = new Mitigator(Lab.Truth(Lab.Chain(2, Paper))).Mitigate(Lab.Exact(Run(Lab.Chain(2, Paper), 1)), [0, 1], new() { Method = MitigationMethod.Readout });
        Assert.Equal(Run(Lab.Chain(2, new QubitNoise { Preparation = 0.05 }), 1), Lab.Dense(result.QuasiProbabilities, 2), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    private static double[] Run(Device device, double angle, params int[] flipped) =>
        new Simulator(device).Probabilities(BenchmarkCircuit.Build(new NativeGates(device), [.. Enumerable.Range(0, device.QubitCount)], angle, flipped));

    private static MitigationResult Mitigate(Device device, double angle, IEnumerable<int[]> flips) => new Mitigator(Lab.Truth(device)).Mitigate(
        Lab.Exact(Run(device, angle)),
        [.. Enumerable.Range(0, device.QubitCount)],
        new MitigationOptions
        {
            Flipped = [.. flips.Select(qubits => new FlippedCounts(qubits, Lab.Exact(Run(device, angle, qubits))))],
            Observables = [Observable.Parse(new string('Z', device.QubitCount))],
        });
}
