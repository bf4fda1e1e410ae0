using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Tests;

public class CarriedChecksTests
{
    [Fact]
    public void A_newer_import_keeps_the_crosstalk_that_a_sweep_found_and_not_its_drift()
    {
        var plain = Lab.Calibration((0.01, 0.02));
        var large = new Estimate(0.01, 0.001);
        var checks = new ReadoutChecks
        {
            NeighbourDiffers = large,
            NeighbourExcited = large,
            Drift = large,
        };
        var time = DateTimeOffset.UnixEpoch;
        var swept = plain with { MeasuredAt = time, Qubits = [plain.Qubits[0] with { ReadoutChecks = checks }] };
        var before = CarryForward.Onto(swept, earlier: null, qubitCount: 1);
        var after = CarryForward.Onto(plain with { MeasuredAt = time.AddHours(1) }, before, qubitCount: 1);

        Assert.Equal(["readoutCrosstalk", "driftInSweep"], before.Warnings!.Select(warning => warning.Code));
        Assert.Equal(["readoutCrosstalk"], after.Warnings!.Select(warning => warning.Code));
    }
}
