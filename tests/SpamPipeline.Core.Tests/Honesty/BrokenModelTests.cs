using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>One fresh sweep of a device that the model does not describe.</summary>
public class BrokenModelTests
{
    private const double LeastCoverage = 0.92;

    private static readonly Flaws Crosstalk = new() { Crosstalk = 0.01 };
    private static readonly Condition Ordinary = new(0.005, 0.01, 0.02);

    [Fact]
    public void A_dephasing_cz_biases_nothing_that_rests_on_the_preparation_error()
    {
        var device = new PlantedDevice(Flaws.Dephasing(0.005));
        var condition = Ordinary with { Preparation = 0.001 };
        var workload = new Workload(device);
        var random = new Random(1);
        History Swept(int seed) => new(device.Sweep("separate+bayes", condition, seed), [condition]);
        var histories = Enumerable.Range(0, 30).Select(Swept).ToList();

        var preparations = histories.SelectMany(history => history.Latest.Qubits).Select(qubit => qubit.Preparation!);
        Assert.Equal(0.001, preparations.Average(estimate => estimate.Value), 0.0005);

        var claims = histories
            .SelectMany(history =>
                new CalibrationClaims(device, history).All().Concat(workload.Claims(history, random))
            )
            .ToLookup(claim => claim.Analysis);
        string[] analyses = ["preparation", "readout errors", "bayes", "readout, marginals", "separate, marginals"];
        foreach (var analysis in analyses)
        {
            Assert.NotEmpty(claims[analysis]);
            Assert.DoesNotContain(claims[analysis], claim => claim.IsWarned);
            Assert.InRange(Claim.Coverage(claims[analysis]), LeastCoverage, 1);
        }
    }

    [Fact]
    public void The_preparation_error_is_covered_despite_readout_crosstalk()
    {
        var device = new PlantedDevice(Crosstalk);
        var claims =
            from seed in Enumerable.Range(0, 100)
            let calibration = device.Sweep("separate", Ordinary, seed)
            from qubit in calibration.Qubits
            select Claim.Of("preparation", qubit.Preparation!, Ordinary.Preparation, calibration);
        Assert.InRange(Claim.Coverage(claims), LeastCoverage, 1);
    }

    [Theory]
    [InlineData("separate")]
    [InlineData("readout")]
    [InlineData("separate", "readout")]
    public void The_parity_of_ten_qubits_warns_of_readout_crosstalk(params string[] sweeps)
    {
        const int Width = 10;
        var device = new PlantedDevice(Crosstalk, pairs: Width / 2);
        var options = new MitigationOptions { Observables = [Observable.Parse(new string('Z', Width))] };

        // In a GHZ state no neighbours differ.
        var counts = Ghz.Draw(Width, Ordinary.Readout0, Ordinary.Readout1, shots: 8192, new Random(1));
        for (var run = 0; run < 10; run++)
        {
            Calibration Sweep(string protocol, int hour) => device.Sweep(protocol, Ordinary, 2 * run + hour, hour);
            var calibration = History.Joined([.. sweeps.Select(Sweep)]);
            var reply = new Mitigator(calibration).Mitigate(counts, [.. Enumerable.Range(0, Width)], options);
            Assert.Contains(reply.Warnings, warning => warning.Code == "readoutCrosstalk");
        }
    }

    /// <summary>A CNOT undoes a flip of both qubits on its target, so δ_SP comes out far below zero.</summary>
    [Theory]
    [InlineData("separate")]
    [InlineData("bounds")]
    public void A_clamp_that_hides_a_contradiction_is_a_poor_fit(string protocol)
    {
        var device = new PlantedDevice(new Flaws { JointPreparationFlip = 0.03 });
        var calibration = History.Joined(device.Sweep(protocol, Ordinary, seed: 1));

        Assert.All(calibration.Qubits, qubit => Assert.Equal(0, qubit.Preparation!.Value));
        Assert.Contains(calibration.Warnings!, warning => IsPoorFit(warning, protocol));
        var options = new MitigationOptions { Method = MitigationMethod.Readout };
        var reply = new Mitigator(calibration).Mitigate(Lab.Of([900, 30, 30, 40]), [0, 1], options);
        Assert.Contains(reply.Warnings, warning => IsPoorFit(warning, "separate"));
    }

    [Theory]
    [InlineData(4, 0.05)]
    [InlineData(8, 0.02)]
    [InlineData(8, 0.05)]
    public void Single_flips_allow_for_several_qubits_starting_wrongly(int width, double preparation)
    {
        var noise = new QubitNoise
        {
            Preparation = preparation,
            Readout0 = 0.01,
            Readout1 = 0.02,
        };
        var startsWrongly = preparation * (1 - noise.Readout1) + (1 - preparation) * noise.Readout0;
        var flippedToOne = (1 - preparation) * (1 - noise.Readout1) + preparation * noise.Readout0;
        int[] qubits = [.. Enumerable.Range(0, width)];
        Counts Run(int? flipped)
        {
            double Reads(int outcome, int qubit)
            {
                var one = qubit == flipped ? flippedToOne : startsWrongly;
                return IndexDigits.IsSet(outcome, qubit) ? one : 1 - one;
            }

            double Chance(int outcome) => qubits.Aggregate(1.0, (product, qubit) => product * Reads(outcome, qubit));
            return Lab.Exact([.. Enumerable.Range(0, 1 << width).Select(Chance)]);
        }

        var options = new MitigationOptions
        {
            Observables = [Observable.Parse(new string('Z', width)), Observable.Parse(new string('0', width))],
            Marginals =
            [
                [0, 1, 2, 3],
            ],
            Flipped = [.. qubits.Select(qubit => new FlippedCounts([qubit], Run(qubit)))],
        };
        var reply = new Mitigator(Lab.Truth(Lab.Chain(width, noise))).Mitigate(Run(flipped: null), qubits, options);

        Assert.All(reply.Expectations, estimate => Assert.True(1 - estimate.Value > 10 * estimate.StdError));
        Assert.All(reply.Expectations, estimate => Assert.InRange(1, estimate.Lower, estimate.Upper));
        var marginal = reply.Marginals[0];
        foreach (var (key, lower) in marginal.Lower)
            Assert.InRange(key == "0000" ? 1 : 0, lower, marginal.Upper[key]);
        Assert.Contains("flip two or more", Assert.Single(reply.Warnings).Message);
    }

    private static bool IsPoorFit(Warning warning, string protocol) =>
        warning.Code == "poorFit" && warning.Message.Contains($"The {protocol} protocol", StringComparison.Ordinal);
}
