namespace SpamPipeline.Service;

/// <summary>Mitigates with a device's published calibrations.</summary>
internal sealed class MitigationService(CalibrationStore calibrations, ImmutableCache cache)
{
    public async Task<MitigationResult> MitigateAsync(MitigationRequest request)
    {
        Require.NoNulls(request.Observables, "observables");
        Require.NoNulls(request.Flipped, "flipped");
        var mitigator = await MitigatorAsync(request.Device, request.CalibrationId, request.At);
        var width = request.Qubits.Count;
        return mitigator.Mitigate(CountsReader.Read(request.Counts, width, request), request.Qubits, new MitigationOptions
        {
            Method = request.Method,
            Observables = request.Observables ?? [],
            Flipped = [.. (request.Flipped ?? []).Select(flipped =>
                new FlippedCounts(flipped.Qubits, CountsReader.Read(flipped.Counts, width, request with { Shots = flipped.Shots })))],
        });
    }

    public async Task<Mitigator> MitigatorAsync(string device, string? calibrationId, DateTimeOffset? at)
    {
        var calibration = await calibrations.ChooseAsync(device, calibrationId, at);
        return await cache.GetAsync($"{device}\n{calibration.Id}", () => Task.FromResult(new Mitigator(calibration)));
    }
}
