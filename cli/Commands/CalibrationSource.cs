using System.CommandLine;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Mitigation;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

/// <summary>The options that take a calibration from the store or from a file.</summary>
internal sealed class CalibrationSource
{
    private readonly Option<string> _device = Option<string>("--device", "NAME", "Use this device's calibration.");
    private readonly Option<string> _file = Option<string>(
        "--calibration",
        "FILE",
        "Use a calibration file, with no store."
    );
    private readonly CalibrationOptions _which = new();

    public Symbol[] All => [_device, _file, .. _which.All];

    public DateTimeOffset? At(Invocation run) => _which.At(run);

    /// <summary>Takes the id and the time that a request's file gives, unless the options do.</summary>
    public async Task<Calibration> FindAsync(Invocation run, string? id = null, DateTimeOffset? at = null) =>
        Device(run) is { } device
            ? await run.Service<CalibrationStore>().ChooseAsync(device, _which.Id(run) ?? id, _which.At(run) ?? at)
            : Inputs.Calibration(run.Value(_file)!);

    public async Task<RequestMitigator> ForRequestsAsync(Invocation run) =>
        Device(run) is { } device
            ? await run.Service<MitigationService>()
                .ForAsync(
                    new MitigationRequest
                    {
                        Device = device,
                        At = _which.At(run),
                        CalibrationId = _which.Id(run),
                    }
                )
            : new RequestMitigator(
                new Mitigator(await FindAsync(run)),
                _which.At(run) ?? DateTimeOffset.UtcNow,
                alerts: []
            );

    private string? Device(Invocation run)
    {
        Require.That(run.Value(_device) is null != run.Value(_file) is null, "Give either --device or --calibration.");
        return run.Value(_device);
    }
}
