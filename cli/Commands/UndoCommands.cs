using System.CommandLine;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Upkeep;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class UndoCommands
{
    public static Command Withdraw(CommandFactory commands)
    {
        var device = Argument("DEVICE", "The device.");
        var id = Argument("ID", "The calibration, as spam calibration list names it.");
        return commands.Command(
            "withdraw",
            "Take a calibration's values out of use, and resolve the alerts that it caused.",
            [device, id],
            async run =>
            {
                var entry = await run.Service<Withdrawals>().WithdrawAsync(run.Value(device), run.Value(id));
                var latest = await run.Service<CalibrationStore>().FindAsync(run.Value(device));
                var outcome = latest is null ? "The device has no calibration now." : $"The latest is {latest.Id}.";
                run.Print(entry, (terminal, _) => terminal.Line($"Withdrew {entry.Id}. {outcome}"));
            }
        );
    }

    public static Command Delete(CommandFactory commands)
    {
        var name = Argument("NAME", "The device.");
        return commands.Command(
            "delete",
            "Delete a device with its calibrations, sweeps, counts and alerts, for good.",
            [name],
            async run =>
            {
                var deleted = await run.Service<DeviceRemoval>().DeleteAsync(run.Value(name));
                run.Print(deleted, (terminal, _) => terminal.Line($"Deleted {deleted.Name} and all that it owned."));
            }
        );
    }
}
