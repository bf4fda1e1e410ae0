using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Mitigation;

/// <summary>Finds the published calibration that a request asks for.</summary>
internal sealed class MitigationService(
    CalibrationStore calibrations,
    AlertStore alerts,
    ImmutableCache cache,
    TimeProvider clock
)
{
    public async Task<RequestMitigator> ForAsync(MitigationRequest request)
    {
        var mitigator = await MitigatorAsync(request.Device, request.CalibrationId, request.At);
        var countsTime = request.At ?? clock.GetUtcNow();
        var drift = await alerts.StateAsync(request.Device);
        return new RequestMitigator(mitigator, countsTime, drift.Open);
    }

    public async Task<Mitigator> MitigatorAsync(string device, string? calibrationId, DateTimeOffset? at)
    {
        var calibration = await calibrations.ChooseAsync(device, calibrationId, at);
        return await cache.GetAsync($"{device}\n{calibration.Id}", () => Task.FromResult(new Mitigator(calibration)));
    }
}
