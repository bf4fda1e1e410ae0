using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests;

public class CoolingTests
{
    private static readonly SweepSettings Settings = new() { Protocols = ["cooling"], Seed = 1 };
    private static readonly QubitNoise Noisy = new()
    {
        Preparation = 0.01,
        Readout0 = 0.02,
        Readout1 = 0.05,
    };

    [Theory]
    [InlineData(TwoQubitGate.Cx)]
    [InlineData(TwoQubitGate.Cz)]
    [InlineData(TwoQubitGate.Ecr)]
    public void Both_qubits_of_Eq_48_come_back(TwoQubitGate gate)
    {
        QubitNoise first = new()
        {
            Preparation = 0.0242911,
            Readout0 = 0.115404,
            Readout1 = 0.315404,
            X0 = 0.1,
        };
        QubitNoise second = new()
        {
            Preparation = 0.0172848,
            Readout0 = 0.169102,
            Readout1 = 0.369102,
        };
        var qubits = Lab.Experiment(Lab.Pair(first, second, gate: gate), Settings)(null).Qubits;
        var cooling = qubits[0].Cooling!;

        Assert.Equal(0.0242911, cooling.Preparation.Value, 1e-6);
        Assert.Equal(0.0242911, cooling.IdealGate.Value, 1e-6);
        Assert.Equal(0.215404, cooling.Readout.Value, 1e-6);
        Assert.Equal(0.38912 * 0.0242911, cooling.Cooled.Value, 1e-6);
        Assert.Equal(0.0242911 * 0.277084 + (1 - 0.0242911) * (1 - 0.277084), cooling.Kept.Value, 1e-6);
        Assert.Equal(0.0172848, qubits[1].Cooling!.Preparation.Value, 1e-6);
    }

    /// <summary>The numbers are how often the gate flips the qubit alone, the ancilla alone, and both.</summary>
    [Theory]
    [InlineData("none", 0, 0, 0)]
    [InlineData("depolarizing", 0.04 / 15, 0.04 / 15, 0.04 / 15)]
    [InlineData("XI", 0.01, 0, 0)]
    [InlineData("IX", 0, 0.01, 0)]
    [InlineData("XX", 0, 0, 0.01)]
    public void The_intervals_cover_under_each_gate_noise(string noise, double qubit, double ancilla, double both)
    {
        // The ancilla alone reads wrong with probability e, and a shot is kept if its flips cancel.
        const double E = 0.01 * 0.965 + 0.99 * 0.035;
        var neither = 1 - qubit - ancilla - both;
        var keptInOne = 0.01 * (neither * E + ancilla * (1 - E)) + 0.99 * (qubit * (1 - E) + both * E);
        var keptInZero = 0.99 * (neither * (1 - E) + ancilla * E) + 0.01 * (qubit * E + both * (1 - E));

        var experiment = Lab.Experiment(Lab.Pair(Noisy, Noisy, noise == "none" ? null : Lab.Noise(noise)), Settings);
        var fits = Enumerable.Range(0, 200).Select(seed => experiment(seed).Qubits[0].Cooling!).ToList();
        Assert.InRange(Covered(fits.Select(fit => fit.Preparation), 0.01), 0.93, 1);
        Assert.InRange(Covered(fits.Select(fit => fit.Readout), 0.035), 0.93, 1);
        Assert.InRange(Covered(fits.Select(fit => fit.Cooled), keptInOne / (keptInOne + keptInZero)), 0.93, 1);
        Assert.InRange(fits.Count(fit => fit.FitProbability < 0.01), 0, 6);
    }

    /// <summary>The ends are those of the table in docs/preparation.md, which comes from one and two CNOTs.</summary>
    [Theory]
    [InlineData("depolarizing", 0.0047, 0.0152)]
    [InlineData("IX", 0, 0.0198)]
    [InlineData("XI", 0, 0.0100)]
    [InlineData("XX", 0.0100, 0.0198)]
    public void One_cnot_gives_the_decay_interval(string noise, double lower, double upper)
    {
        var cooling = Lab.Experiment(Lab.Pair(Noisy, Noisy, Lab.Noise(noise)), Settings)(null).Qubits[0].Cooling!;
        Assert.Equal(lower, cooling.Preparation.Lower!.Value, 1e-4);
        Assert.Equal(upper, cooling.Preparation.Upper!.Value, 1e-4);
    }

    [Fact]
    public void Depolarizing_noise_biases_only_the_papers_solution()
    {
        var cooling = Lab.Experiment(Lab.Pair(Noisy, Noisy, Lab.Noise("depolarizing")), Settings)(null)
            .Qubits[0]
            .Cooling!;
        Assert.Equal(0.01, cooling.Preparation.Value, 1e-6);
        Assert.InRange(cooling.IdealGate.Value, 0.006, 0.008);
    }

    [Fact]
    public void Errors_shared_with_the_ancilla_are_warned_of()
    {
        var pair = Lab.Pair(Noisy, Noisy);
        var shared = pair.Simulator! with { Correlations = [new() { Qubits = [0, 1], Preparation = 0.01 }] };
        var warnings = CalibrationWarnings.OfWhole(SimulatedSweep.Run(pair with { Simulator = shared }, Settings));
        Assert.Contains(warnings, warning =>
            warning.Message.StartsWith("The cooling protocol's", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_useless_gate_gives_a_reason_and_no_number()
    {
        var device = Lab.Pair(Noisy, Noisy, new CouplerNoise { Depolarizing = 15.0 / 16 });
        var qubit = Lab.Experiment(device, Settings)(1).Qubits[0];
        Assert.Null(qubit.Cooling);
        Assert.Contains("leaves no signal", qubit.Reason);
    }

    internal static double Covered(IEnumerable<Estimate> estimates, double truth) =>
        estimates.Average(estimate => estimate.Lower <= truth && truth <= estimate.Upper ? 1 : 0);
}
