using SpamPipeline.Core.Requests;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Mitigation;

/// <summary>Finds the published calibration that a request asks for.</summary>
internal sealed class MitigationService(
    CalibrationOrigins calibrations,
    CalibrationStore store,
    DeviceRegistry devices,
    AlertStore alerts,
    ImmutableCache cache,
    TimeProvider clock
)
{
    public async Task<RequestMitigator> ForAsync(string device, string? calibrationId, DateTimeOffset? at) =>
        new(await MitigatorAsync(device, calibrationId, at), await ContextAsync(device, calibrationId, at));

    public async Task<RequestMitigator> ForAsync(MitigationRequest request)
    {
        if (request.Device is { } device)
            return await ForAsync(device, request.CalibrationId, request.At);
        Require.That(request.CalibrationId is null, "The request lacks device, which calibrationId needs.");
        return RequestMitigator.Uncalibrated;
    }

    /// <summary>The context of counts taken at a time, or else now.</summary>
    public async Task<CountsContext> ContextAsync(string device, string? calibrationId, DateTimeOffset? at)
    {
        var drift = await alerts.StateAsync(device);
        var registered = await devices.GetAsync(device);
        var context = AlertWarnings.ForCountsAt(at ?? clock.GetUtcNow(), drift.Open);
        return context with
        {
            Device = new DeviceNotice(registered.QubitCount, registered.IsSimulator),
            OfChoice = await store.WithdrawalWarningsAsync(device, calibrationId),
        };
    }

    public async Task<Mitigator> MitigatorAsync(string device, string? calibrationId, DateTimeOffset? at)
    {
        var calibration = await calibrations.ChooseAsync(device, calibrationId, at);
        return await cache.GetAsync($"{device}\n{calibration.Id}", () => Task.FromResult(new Mitigator(calibration)));
    }
}
