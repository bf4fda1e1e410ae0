using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Requests;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class MasksCommand
{
    public static Command Create(CommandFactory commands)
    {
        var width = Option<int>("--width", "N", "The number of measured bits.");
        var count = Option<int?>("--count", "N", $"The number of masks. The default is {TwirlMasks.DefaultCount}.");
        var seed = Option<long?>("--seed", "N", "The same seed gives the same masks.");
        width.Required = true;
        return commands.Command("masks", "Choose balanced masks for twirled readout.", [width, count, seed], run =>
        {
            var request = new MasksRequest(
                run.Value(width),
                run.Value(count) ?? TwirlMasks.DefaultCount,
                run.Value(seed)
            );
            run.Print(request.Run(), MitigationViews.Masks);
            return Task.CompletedTask;
        });
    }
}
