using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>The intervals in a calibration, each against the device as it was at the time that it states.</summary>
internal sealed class CalibrationClaims(PlantedDevice device, History history)
{
    public IEnumerable<Claim> All() => history.Latest.Qubits.SelectMany(Of);

    private IEnumerable<Claim> Of(QubitCalibration qubit)
    {
        if (qubit.Preparation is { } preparation)
        {
            yield return Of("preparation", preparation, device.TruePreparation(history.At(preparation.MeasuredAt)));
            yield return Of("readout errors", qubit.Readout0!, device.TrueReadout(history.Now, 0));
            yield return Of("readout errors", qubit.Readout1!, device.TrueReadout(history.Now, 1));
        }

        if (qubit.Bounds is { } bounds)
        {
            var then = history.At(bounds.MeasuredAt);
            yield return Of(bounds.Preparation, device.TruePreparation(then));
            yield return Of(bounds.Readout, (device.TrueReadout(then, 0) + device.TrueReadout(then, 1)) / 2);
        }

        if (qubit.Bayes is { } bayes)
            yield return Of("bayes", bayes.Z0, 1 - 2 * device.TruePreparation(history.At(bayes.MeasuredAt)));

        if (qubit.Detector is { } detector)
        {
            var then = history.At(detector.MeasuredAt);
            var (error0, error1) = (device.TrueReadout(then, 0), device.TrueReadout(then, 1));
            yield return Of("detector", detector.Pi0, (1 - error0 + error1) / 2);
            yield return Of("detector", detector.PiZ, (1 - error0 - error1) / 2);
            yield return Of("detector", detector.PiX, 0);
        }
    }

    private Claim Of(string analysis, Estimate estimate, double truth) =>
        Claim.Of(analysis, estimate, truth, history.Latest);

    private Claim Of(Bound bound, double truth) =>
        new("bounds", bound.Lower, bound.Upper, truth, history.Latest.Warnings ?? []);
}
