using System.CommandLine;
using SpamPipeline.Service.Calibrations;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

/// <summary>The options that choose one of a device's calibrations.</summary>
internal sealed class CalibrationOptions
{
    private readonly Option<string> _at = Option<string>(
        "--at",
        "TIME",
        "Use the calibration that was the latest at this time."
    );
    private readonly Option<string> _id = Option<string>("--calibration-id", "ID", "Use this calibration.");

    public Symbol[] All => [_at, _id];

    public DateTimeOffset? At(Invocation run) => run.Time(_at);

    public string? Id(Invocation run) => run.Value(_id);

    public async Task<Calibration> FindAsync(Invocation run, string device)
    {
        Require.That(Id(run) is null || At(run) is null, "Name a calibration by its id or by a time, not both.");
        var chosen = await run.Service<CalibrationStore>().ChooseAsync(device, Id(run), At(run));
        return CalibrationStore.ForReply(chosen.Timeline.Device, chosen.Calibration);
    }
}
