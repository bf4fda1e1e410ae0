using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Storage;

namespace SpamPipeline.Cli.Commands;

internal static class ServeCommand
{
    private const string DefaultUrl = "http://127.0.0.1:5080";

    public static Command Create(CommandFactory commands)
    {
        var urls = CommandFactory.Option<string>(
            "--urls",
            "URL",
            $"Where to listen; several are separated by semicolons. The default is {DefaultUrl}."
        );
        var hosts = CommandFactory.Option<string[]>(
            "--allow-host",
            "NAME",
            "A further name by which callers reach this server. Repeat it for several."
        );
        var description =
            $"Serve the API and the dashboard, work on sweeps, and run schedules. "
            + $"Keys come from {AccessKeys.OperatorVariable} and {AccessKeys.MitigationVariable}.";
        return commands.Command("serve", description, [urls, hosts], async run =>
        {
            var site = new Site(run.Value(urls) ?? DefaultUrl, run.Value(hosts) ?? []);
            var keys = new AccessKeys(Environment.GetEnvironmentVariable);
            await using var server = LocalServer.Build(run.DataFolder, site, keys);
            await server.StartAsync(run.Stop);
            foreach (var url in server.Urls)
                run.Terminal.Note($"Now listening on: {url}");
            run.Terminal.Note(
                $"Open that address for the dashboard. The store is in {Path.GetFullPath(run.DataFolder)}. "
                    + $"Press Ctrl-C to stop."
            );
            if (server.Services.GetRequiredService<Database>().File.IsReadOnly)
                run.Terminal.Note("The store is read-only: writes are refused, and no sweep or schedule runs.");
            await server.WaitForShutdownAsync(run.Stop);
        });
    }
}
