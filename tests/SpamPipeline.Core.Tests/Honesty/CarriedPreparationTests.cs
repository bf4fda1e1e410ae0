using SpamPipeline.Core.Circuits;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>A separate sweep, a change of δ_SP, and then a readout sweep that does not measure it.</summary>
public class CarriedPreparationTests
{
    private const int Runs = 50;
    private const int Shots = 16_384;

    [Theory]
    [InlineData(0.03, 0.002, "setAside")]
    [InlineData(0.002, 0.03, "outdatedPreparation")]
    public void The_separate_method_warns_and_still_covers_the_truth(double before, double after, string code)
    {
        var device = new PlantedDevice(new Flaws());
        var now = new Condition(after, 0.01, 0.02);
        var idle = device.Gates.Circuit().Measure(0);
        var flipped = device.Gates.Circuit().X(0).Measure(0);
        var random = new Random(1);
        Counts Run(Circuit circuit) => ReadFirst(device.States(circuit, after), now, random);

        var claims = new List<Claim>();
        for (var run = 0; run < Runs; run++)
        {
            var calibration = History.Joined(
                device.Sweep("separate", now with { Preparation = before }, random.Next()),
                device.Sweep("readout", now, random.Next(), hour: 1)
            );
            var options = new MitigationOptions
            {
                Observables = [Observable.Parse("Z")],
                Flipped = [new FlippedCounts([0], Run(flipped))],
            };
            var reply = new Mitigator(calibration).Mitigate(Run(idle), [0], options);

            Assert.Contains("separate sweep", Assert.Single(reply.Warnings, warning => warning.Code == code).Message);
            Assert.Contains(calibration.Warnings!, warning => warning.Code == code);
            claims.Add(Claim.Of("Z", reply.Expectations[0], truth: 1, reply));
        }

        Assert.InRange(Claim.Coverage(claims), 0.92, 1);
    }

    [Theory]
    [InlineData(0.03, 0.002)]
    [InlineData(0.002, 0.03)]
    public void The_readout_method_covers_the_state_that_is_now_prepared(double before, double after)
    {
        var device = new PlantedDevice(new Flaws());
        var now = new Condition(after, 0.01, 0.02);
        var options = new MitigationOptions
        {
            Method = MitigationMethod.Readout,
            Observables = [Observable.Parse("Z")],
        };
        var random = new Random(2);

        var claims = new List<Claim>();
        for (var run = 0; run < Runs; run++)
        {
            var calibration = History.Joined(
                device.Sweep("separate", now with { Preparation = before }, random.Next()),
                device.Sweep("readout", now, random.Next(), hour: 1)
            );
            var reply = new Mitigator(calibration).Mitigate(ReadFirst([1 - after, after], now, random), [0], options);
            claims.Add(Claim.Of("Z", reply.Expectations[0], truth: 1 - 2 * after, reply));
        }

        Assert.All(claims, claim => Assert.True(claim.IsWarned));
        Assert.InRange(Claim.Coverage(claims), 0.92, 1);
    }

    [Fact]
    public void Tomography_covers_the_state_after_a_fall_that_leaves_the_old_value_possible()
    {
        var device = new PlantedDevice(new Flaws { Coupler = new() });
        var tomography = new BellTomography(device, Shots);
        var now = new Condition(0.01, 0.04, 0.06);

        // With perfect gates, the Bell state comes out whenever both qubits start in 0.
        var truth = Math.Pow(1 - now.Preparation, 2);
        var random = new Random(3);

        var covered = 0;
        for (var run = 0; run < Runs; run++)
        {
            var calibration = History.Joined(
                device.Sweep("separate", now with { Preparation = 0.03 }, random.Next()),
                device.Sweep("readout", now, random.Next(), hour: 1)
            );
            var result = tomography.Reconstruct(calibration, now, random);
            if (result.FidelityLower <= truth && truth <= result.FidelityUpper)
                covered++;
        }

        Assert.InRange((double)covered / Runs, 0.92, 1);
    }

    private static Counts ReadFirst(double[] states, Condition condition, Random random)
    {
        var readsOne = states[0] * condition.Readout0 + states[1] * (1 - condition.Readout1);
        return Lab.Draw([1 - readsOne, readsOne], Shots, random);
    }
}
