using System.CommandLine;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Drift.Webhook;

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

    public T? Choice<T>(Option<string> option)
        where T : struct, Enum => Json.Choice<T>(Value(option), option.Name);

    public int[]? Qubits(Option<string> option) => Value(option) is { } list ? QubitList.Parse(list) : null;

    public RequestQubits? QubitsOfBits(Option<string> option) =>
        Value(option) is { } text ? RequestQubits.Parse(text) : null;

    public DateTimeOffset? Time(Option<string> option) =>
        Value(option) is { } time ? UtcTimeConverter.Parse(time) : null;

    /// <summary>Reads the JSON file that an option names, if it names one.</summary>
    public T? JsonFile<T>(Option<string> option)
        where T : class => Value(option) is { } path ? Inputs.File(path, Json.Read<T>) : null;

    public T Service<T>()
        where T : notnull
    {
        _services ??= new ServiceCollection().AddLocalHost(dataFolder).BuildServiceProvider();
        return _services.GetRequiredService<T>();
    }

    /// <summary>Prints a result as JSON if that was asked for, and else for a person.</summary>
    public void Print<T>(T result, Action<Terminal, T> forPerson)
    {
        if (json)
            terminal.Json(JsonSerializer.Serialize(result, Json.Indented));
        else
            forPerson(terminal, result);
    }

    /// <summary>Prints a result made from counts, after saying how they were read.</summary>
    public void Print<T>(T result, Action<Terminal, T> forPerson, Func<T, InputSummary?> input)
    {
        InputView.Note(terminal, input(result));
        Print(result, forPerson);
    }

    /// <summary>
    /// No server may be there to send the digests that a command left, so it tries once, after its result is printed.
    /// </summary>
    public async Task SendDigestsAsync()
    {
        if (_services?.GetRequiredService<WebhookSettings>().IsSet != true || !Service<DigestOutbox>().WasAddedTo)
            return;
        await terminal.Out.FlushAsync(CancellationToken.None);
        if (await Service<DigestSender>().SendDueAsync() is { } failure)
            terminal.Note($"warning: {failure} The digest waits for 'spam serve' or 'spam alerts --send'.");
    }

    public void Dispose() => _services?.Dispose();
}
