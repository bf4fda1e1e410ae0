using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Requests;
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
    private readonly Option<long?> _shots = Option<long?>(
        "--calibration-shots",
        "N",
        "The shots behind each error in the calibration file, to give standard errors to one without them."
    );
    private readonly Option<string> _bitOrder = Option<string>(
        "--calibration-bit-order",
        "right|left",
        "Which end of a joint matrix's index, or of a prepared state, holds bit 0 in the calibration file."
    );
    private readonly CalibrationOptions _which = new();

    public Symbol[] All => [_device, _file, _shots, _bitOrder, .. _which.All];

    public bool IsGiven(Invocation run) => (run.Value(_device) ?? run.Value(_file) ?? _which.Id(run)) is not null;

    public DateTimeOffset? At(Invocation run) => _which.At(run);

    /// <summary>Takes the id and the time that a request's file gives, unless the options do.</summary>
    public async Task<Calibration> FindAsync(Invocation run, string? id = null, DateTimeOffset? at = null)
    {
        if (Device(run) is not { } device)
            return FromFile(run, At(run) ?? at);
        return await run.Service<MitigationService>().CalibrationAsync(device, _which.Id(run) ?? id, At(run) ?? at);
    }

    /// <summary>Takes the id and the time as <see cref="FindAsync"/> does. A file has no alerts.</summary>
    public async Task<CountsContext> ContextAsync(Invocation run, string? id = null, DateTimeOffset? at = null)
    {
        var time = At(run) ?? at;
        if (Device(run) is not { } device)
            return new CountsContext(time ?? DateTimeOffset.UtcNow);
        return await run.Service<MitigationService>().ContextAsync(device, _which.Id(run) ?? id, time);
    }

    public async Task<RequestMitigator> ForRequestsAsync(Invocation run, bool withRaw = false) =>
        new(new Mitigator(await FindAsync(run)), await ContextAsync(run)) { WithRaw = withRaw };

    private Calibration FromFile(Invocation run, DateTimeOffset? at)
    {
        var file = Inputs.Calibrations(run.Value(_file)!, run.Value(_shots), run.Choice<BitOrder>(_bitOrder));
        CalibrationInputView.Note(run.Terminal, file.Input);
        return file.Newest(at);
    }

    /// <summary>The device's name, or null if a file is given in its place.</summary>
    private string? Device(Invocation run)
    {
        var hasDevice = run.Value(_device) is not null;
        var hasFile = run.Value(_file) is not null;
        Require.That(hasDevice != hasFile, "Give either --device or --calibration.");
        Require.That(
            hasFile || run.Value(_shots) is null,
            "--calibration-shots is for --calibration FILE. Leave it out, and give a device's shots when importing."
        );
        Require.That(
            hasFile || run.Value(_bitOrder) is null,
            "--calibration-bit-order is for --calibration FILE. The order of the counts is --bit-order."
        );
        return run.Value(_device);
    }
}
