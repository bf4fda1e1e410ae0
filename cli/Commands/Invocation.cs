using System.CommandLine;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Hosting;

namespace SpamPipeline.Cli.Commands;

/// <summary>One run of a command. The store is opened only if the command asks for a service.</summary>
internal sealed class Invocation(
    ParseResult parsed,
    Terminal terminal,
    string dataFolder,
    bool json,
    CancellationToken stop
) : IDisposable
{
    private ServiceProvider? _services;

    public Terminal Terminal => terminal;

    public string DataFolder => dataFolder;

    public CancellationToken Stop => stop;

    public bool AsJson => json;

    public int ExitCode { get; set; }

    public T Value<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    public T? Value<T>(Option<T> option) => parsed.GetValue(option);

    public T Service<T>()
        where T : notnull =>
        (_services ??= new ServiceCollection().AddLocalHost(dataFolder).BuildServiceProvider()).GetRequiredService<T>();

    /// <summary>Prints a result as JSON if that was asked for, and else for a person.</summary>
    public void Print<T>(T result, Action<Terminal, T> forPerson)
    {
        if (json)
            terminal.Json(JsonSerializer.Serialize(result, Core.Text.Json.Indented));
        else
            forPerson(terminal, result);
    }

    public void Dispose() => _services?.Dispose();
}
