using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>The separate and repeat protocols in one sweep, on a pair with the noise of today's machines.</summary>
public class CrossCheckTests
{
    private const int Runs = 60;
    private const double JointFlip = 0.006;

    private static readonly SweepSettings Both = new() { Protocols = ["separate", "repeat"] };
    private static readonly QubitNoise Usual = new()
    {
        Preparation = 0.001,
        Readout0 = 0.006,
        Readout1 = 0.008,
        ReadExcitation = 0.0003,
        ReadRelaxation = 0.018,
    };

    /// <summary>XI and XX put the truth at an end of the decay interval, where coverage is at its worst.</summary>
    [Theory]
    [InlineData("depolarizing", 0.001)]
    [InlineData("XI", 0.002)]
    [InlineData("XX", 0.01)]
    public void The_intersection_covers_the_truth_and_the_methods_seldom_disagree(string gateNoise, double truth)
    {
        var noise = Usual with { Preparation = truth };
        var qubits = Measure(Lab.Pair(noise, noise, Lab.Noise(gateNoise)));

        Assert.InRange(Coverage(qubits, qubit => qubit.Preparation!, truth), 0.92, 1);
        Assert.InRange(Coverage(qubits, qubit => qubit.Readout0!, noise.Readout0), 0.92, 1);
        Assert.InRange(Share(qubits, Agreement.Agree), 0.9, 1);
        Assert.InRange(Share(qubits, Agreement.Disagree), 0, 0.01);
    }

    [Theory]
    [InlineData(0.01, 0)]
    [InlineData(0, 0.3)]
    public void Leakage_or_a_detector_that_remembers_does_not_spoil_the_interval(double leakage, double memory)
    {
        var noise = Usual with { ReadLeakage = leakage, ReadMemory = memory };
        var qubits = Measure(Lab.Pair(noise, noise, Lab.Noise("depolarizing")));
        Assert.InRange(Coverage(qubits, qubit => qubit.Preparation!, noise.Preparation), 0.92, 1);
    }

    [Fact]
    public void Leaked_starts_leave_the_interval_true_and_the_methods_agreed()
    {
        var noise = Usual with { LeakedStart = 0.01 };
        var qubits = Measure(Lab.Pair(noise, noise, Lab.Noise("depolarizing")));

        Assert.InRange(Coverage(qubits, qubit => qubit.Preparation!, noise.Preparation), 0.92, 1);
        Assert.InRange(Share(qubits, Agreement.Agree), 0.9, 1);
    }

    /// <summary>A CNOT undoes a flip that its two qubits share, so the separate protocol finds too little.</summary>
    [Fact]
    public void Qubits_that_start_wrong_together_make_the_methods_disagree()
    {
        var noise = Usual with { Preparation = 0.008 };
        var pair = Lab.Pair(noise, noise, new CouplerNoise { Depolarizing = 0.001 });
        CorrelatedNoise[] jointFlip = [new() { Qubits = [0, 1], Preparation = JointFlip }];
        var qubits = Measure(pair with { Simulator = pair.Simulator! with { Correlations = jointFlip } });
        var truth = noise.Preparation + JointFlip - 2 * noise.Preparation * JointFlip;

        Assert.InRange(Coverage(qubits, qubit => qubit.Preparation!, truth), 0.92, 1);
        Assert.InRange(Share(qubits, Agreement.Disagree), 0.9, 1);
    }

    [Theory]
    [InlineData("repeat", "bayes", "detector")]
    [InlineData("repeat", "bayes", "detector", "separate")]
    public void The_posterior_and_the_detector_rest_on_the_better_value(params string[] protocols)
    {
        // With these gates, the separate protocol's value is half of the truth.
        var noise = Usual with { Preparation = 0.01 };
        var device = Lab.Pair(noise, noise, Lab.Noise("XI"));
        var qubit = Lab.Experiment(device, new SweepSettings { Protocols = protocols })(null).Qubits[0];

        Assert.Equal(protocols.Contains("separate"), qubit.Separate is not null);
        Assert.Equal(PreparationMethod.Repeat, qubit.Bayes!.Z0Method);
        Assert.Equal(1 - 2 * noise.Preparation, qubit.Bayes.Z0.Value, 0.001);
        Assert.Equal((1 - noise.Readout0 - noise.Readout1) / 2, qubit.Detector!.PiZ.Value, 0.0005);
    }

    [Fact]
    public void A_qubit_without_an_ancilla_has_its_preparation_error_and_says_from_where()
    {
        var qubit = Lab.Experiment(Lab.Pair(Usual, Usual), Both, qubits: [0])(1).Qubits[0];
        Assert.Equal(QubitStatus.NoAncilla, qubit.Status);
        Assert.Contains("only repeated reads", qubit.Reason);
        Assert.InRange(Usual.Preparation, qubit.Preparation!.Lower!.Value, qubit.Preparation.Upper!.Value);
        Assert.Null(CarryForward.Onto(new Calibration { Qubits = [qubit] }, null, 2).Warnings);
    }

    [Fact]
    public void An_older_POVM_keeps_the_doubt_of_the_value_that_it_was_fitted_with()
    {
        var noise = Usual with { Preparation = 0.004 };
        var device = Lab.Pair(
            noise,
            noise,
            new CouplerNoise { Pauli = new Dictionary<string, double> { ["XX"] = 0.0016 } }
        );
        Calibration Sweep(string protocol, int day) =>
            new()
            {
                MeasuredAt = PlantedDevice.Start.AddDays(day),
                Qubits = Lab.Experiment(device, new SweepSettings { Protocols = [protocol] })(null).Qubits,
            };
        var earlier = CarryForward.Onto(Sweep("detector", day: 0), null, 2);
        var qubit = CarryForward.Onto(Sweep("repeat", day: 1), earlier, 2).Qubits[0];

        var range = DetectorBlock.OfQubit(0, qubit, DetectorSource.Povm).Range(0);
        Assert.Equal(0.0048, earlier.Qubits[0].Preparation!.Value, 1e-4);
        Assert.Equal(0.0048, range.Value, 1e-4);
        Assert.InRange(noise.Preparation, range.Least - 1e-5, range.Most);
    }

    private static List<QubitCalibration> Measure(Device device)
    {
        var experiment = Lab.Experiment(device, Both);
        return [.. Enumerable.Range(0, Runs).SelectMany(seed => experiment(seed).Qubits)];
    }

    private static double Share(List<QubitCalibration> qubits, Agreement agreement) =>
        qubits.Average(qubit => qubit.CrossCheck?.Agreement == agreement ? 1.0 : 0);

    private static double Coverage(List<QubitCalibration> qubits, Func<QubitCalibration, Estimate> of, double truth) =>
        qubits.Select(of).Average(estimate => estimate.Lower <= truth && truth <= estimate.Upper ? 1.0 : 0);
}
