using SpamPipeline.Core.Requests;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Mitigation;

/// <summary>Finds the published calibration that a request asks for.</summary>
internal sealed class MitigationService(
    CalibrationStore calibrations,
    Wanders wanders,
    DriftMonitor drift,
    TimeProvider clock
)
{
    public async Task<RequestMitigator> ForAsync(string device, string? calibrationId, DateTimeOffset? at)
    {
        var chosen = await calibrations.ChooseAsync(device, calibrationId, at);
        return new(await MitigatorAsync(chosen), await ContextAsync(chosen, at));
    }

    public async Task<RequestMitigator> ForAsync(MitigationRequest request)
    {
        if (request.Device is { } device)
            return await ForAsync(device, request.CalibrationId, request.At);
        Require.That(request.CalibrationId is null, "The request lacks device, which calibrationId needs.");
        return RequestMitigator.Uncalibrated;
    }

    /// <summary>The calibration that a request names, with its wander.</summary>
    public async Task<Calibration> CalibrationAsync(string device, string? calibrationId, DateTimeOffset? at) =>
        await wanders.WithWanderAsync(await calibrations.ChooseAsync(device, calibrationId, at));

    /// <summary>The context of counts taken at a time, or else now.</summary>
    public async Task<CountsContext> ContextAsync(string device, string? calibrationId, DateTimeOffset? at) =>
        await ContextAsync(await calibrations.ChooseAsync(device, calibrationId, at), at);

    public async Task<Mitigator> MitigatorAsync(string device, string? calibrationId, DateTimeOffset? at) =>
        await MitigatorAsync(await calibrations.ChooseAsync(device, calibrationId, at));

    private Task<Mitigator> MitigatorAsync(Chosen chosen) =>
        wanders.UseAsync(chosen, calibration => new Mitigator(calibration));

    private async Task<CountsContext> ContextAsync(Chosen chosen, DateTimeOffset? at)
    {
        var device = chosen.Timeline.Device;
        var state = await drift.CaughtUpAsync(chosen.Timeline);
        return AlertWarnings.ForCountsAt(at ?? clock.GetUtcNow(), state.Open) with
        {
            Device = new DeviceNotice(device.QubitCount, device.IsSimulator),
            OfChoice = await calibrations.WithdrawalWarningsAsync(chosen),
        };
    }
}
