using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Cli.Commands;

/// <summary>Yu and Wei's benchmark circuit on a simulated device, before and after each kind of mitigation.</summary>
internal sealed class DemoBenchmark(Device device, Random random)
{
    private const long Shots = 640_000;
    private const double Angle = Math.PI / 5;

    private readonly NativeGates _gates = new(device);
    private readonly Simulator _simulator = new(device);

    public static int[] Chain { get; } = [0, 1, 3, 5];

    public Dictionary<string, double> Infidelities(Calibration calibration)
    {
        var ideal = IdealProbabilities();
        var raw = Run();
        var rawProbabilities = raw.Outcomes.ToDense().Select(count => count / Shots);
        var flipped = Chain.Select(qubit => new FlippedCounts([qubit], Run(qubit))).ToList();

        var mitigator = new Mitigator(calibration);
        double InfidelityAfter(MitigationOptions options) =>
            BenchmarkCircuit.Infidelity(ideal, InOrderOfOutcome(mitigator.Mitigate(raw, Chain, options)));

        return new()
        {
            ["raw"] = BenchmarkCircuit.Infidelity(ideal, rawProbabilities),
            ["combined"] = InfidelityAfter(new() { Method = MitigationMethod.Combined }),
            ["readout"] = InfidelityAfter(new() { Method = MitigationMethod.Readout }),
            ["separate"] = InfidelityAfter(new() { Flipped = flipped }),
        };
    }

    private static IEnumerable<double> InOrderOfOutcome(MitigationResult result)
    {
        var outcomes = result.QuasiProbabilities.Keys.Order(StringComparer.Ordinal);
        return outcomes.Select(outcome => result.Probabilities.GetValueOrDefault(outcome));
    }

    private double[] IdealProbabilities()
    {
        var withoutQubitNoise = device with { Simulator = device.Simulator! with { Qubits = [] } };
        return new Simulator(withoutQubitNoise).Probabilities(BenchmarkCircuit.Build(_gates, Chain, Angle));
    }

    private Counts Run(params int[] flipped) =>
        _simulator.Run(BenchmarkCircuit.Build(_gates, Chain, Angle, flipped), Shots, random);
}
