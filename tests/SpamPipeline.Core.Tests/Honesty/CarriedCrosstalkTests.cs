namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>A group's POVM, and then a sweep that finds the same combined errors but other crosstalk.</summary>
public class CarriedCrosstalkTests
{
    private const int Runs = 10;

    [Theory]
    [InlineData(0, 0.03, "readout", true)]
    [InlineData(0.03, 0, "readout", true)]
    [InlineData(0, 0.03, "separate", true)]
    [InlineData(0.03, 0, "separate", true)]
    [InlineData(0.03, 0.03, "readout", false)]
    [InlineData(0.03, 0.03, "separate", false)]
    [InlineData(0, 0, "readout", false)]
    [InlineData(0, 0, "separate", false)]
    public void Tomography_warns_when_the_crosstalk_is_no_longer_that_in_the_povm(
        double before,
        double after,
        string protocol,
        bool warns
    ) => Check(new Flaws { Crosstalk = before }, new Flaws { Crosstalk = after }, protocol, warns);

    [Theory]
    [InlineData(0, 0.015, true)]
    [InlineData(0.015, 0, true)]
    [InlineData(0.015, 0.015, false)]
    public void Tomography_warns_when_joint_errors_come_or_go(double before, double after, bool warns) =>
        Check(new Flaws { JointReadoutFlip = before }, new Flaws { JointReadoutFlip = after }, "separate", warns);

    private static void Check(Flaws before, Flaws after, string protocol, bool warns)
    {
        var earlier = new PlantedDevice(before);
        var later = new PlantedDevice(after);
        var tomography = new BellTomography(later);
        var now = WithSameMeanErrors(after);
        var random = new Random(1);
        for (var run = 0; run < Runs; run++)
        {
            var calibration = History.Joined(
                earlier.Sweep("separate+detector+group", WithSameMeanErrors(before), random.Next()),
                later.Sweep(protocol, now, random.Next(), hour: 1)
            );

            var warnings = tomography.Reconstruct(calibration, now, random).Warnings;

            Assert.Equal(warns ? ["readoutCrosstalk"] : [], warnings.Select(warning => warning.Code));
        }
    }

    private static Condition WithSameMeanErrors(Flaws flaws)
    {
        var added = flaws.Crosstalk / 2 + flaws.JointReadoutFlip;
        return new Condition(0.005, 0.025 - added, 0.035 - added);
    }
}
