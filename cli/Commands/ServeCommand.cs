using System.CommandLine;
using Microsoft.Extensions.Hosting;

namespace SpamPipeline.Cli;

internal static class ServeCommand
{
    private const string DefaultUrl = "http://127.0.0.1:5080";

    public static Command Create(CommandFactory commands)
    {
        var urls = CommandFactory.Option<string>("--urls", "URL", $"Where to listen; several are separated by semicolons. The default is {DefaultUrl}.");
        return commands.Command("serve", "Serve the HTTP API, work on sweeps, and run the devices' schedules.", [urls], async run =>
        {
            await using var server = LocalServer.Build(run.DataFolder, run.Value(urls) ?? DefaultUrl);
            await server.StartAsync(run.Stop);
            foreach (var url in server.Urls)
                run.Terminal.Note($"Now listening on: {url}");
            run.Terminal.Note($"The store is in {Path.GetFullPath(run.DataFolder)}. Press Ctrl-C to stop.");
            await server.WaitForShutdownAsync(run.Stop);
        });
    }
}
