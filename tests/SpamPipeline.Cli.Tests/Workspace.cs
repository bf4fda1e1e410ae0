using System.Diagnostics;
using System.Text.Json.Nodes;
using SpamPipeline.Cli.Commands;
using SpamPipeline.Cli.Hosting;

namespace SpamPipeline.Cli.Tests;

/// <summary>A temporary folder with a store in it, and the tool pointed at that store.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly List<Process> _servers = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("spam-test-").FullName;

    public string Store => Path.Combine(Folder, "store");

    public static string Example(string name) => Path.Combine(Repository.Root, "examples", name);

    public string File(string name, string content)
    {
        var path = Path.Combine(Folder, name);
        System.IO.File.WriteAllText(path, content);
        return path;
    }

    public async Task<(int Exit, string Out, string Error)> RunAsync(params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        var exit = await SpamTool.RunAsync([.. args, "--data", Store], new Terminal(output, error));
        return (exit, output.ToString(), error.ToString());
    }

    public async Task<string> TextAsync(params string[] args)
    {
        var (exit, output, error) = await RunAsync(args);
        Assert.True(exit == 0, $"spam {string.Join(' ', args)} gave {exit}: {error}{output}");
        return output;
    }

    public async Task<JsonNode> JsonAsync(params string[] args) =>
        JsonNode.Parse(await TextAsync([.. args, "--json"]))!;

    /// <summary>What the last server logged after it began to listen. It is whole once that server has ended.</summary>
    public Task<string> ServerLog { get; private set; } = Task.FromResult("");

    /// <summary>Starts "spam serve" as a process of its own, on a free loopback port.</summary>
    public async Task<(Process Process, ApiClient Api, Uri Url)> ServeAsync(Action<ProcessStartInfo>? change = null)
    {
        string[] args = [typeof(SpamTool).Assembly.Location, "serve", "--urls", "http://127.0.0.1:0", "--data", Store];
        var start = new ProcessStartInfo("dotnet", args) { RedirectStandardError = true };
        start.Environment.Remove(AccessKeys.OperatorVariable);
        start.Environment.Remove(AccessKeys.MitigationVariable);
        change?.Invoke(start);
        var process = Process.Start(start)!;
        _servers.Add(process);
        string? line;
        do line = await process.StandardError.ReadLineAsync();
        while (line is not null && !line.StartsWith("Now listening on: ", StringComparison.Ordinal));
        Assert.NotNull(line);
        ServerLog = process.StandardError.ReadToEndAsync();
        var url = new Uri(line.Split(' ')[^1]);
        return (process, ApiClient.Over(new HttpClient { BaseAddress = url }), url);
    }

    public void Dispose()
    {
        foreach (var server in _servers)
        {
            server.Kill();
            server.WaitForExit();
            server.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
    }
}
