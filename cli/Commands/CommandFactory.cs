using System.CommandLine;

namespace SpamPipeline.Cli.Commands;

/// <summary>Makes commands that share the store's and the output's options.</summary>
internal sealed class CommandFactory(Terminal terminal)
{
    public Option<string> Data { get; } =
        new("--data")
        {
            Description =
                "The folder of the local store. "
                + "By default SPAM_DATA, or else spampipeline in your local application data.",
            HelpName = "DIR",
            Recursive = true,
        };

    public Option<bool> Json { get; } =
        new("--json") { Description = "Print the result as the HTTP API would.", Recursive = true };

    public static Argument<string> Argument(string name, string description) => new(name) { Description = description };

    public static Option<T> Option<T>(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<string> MeasuredQubits() =>
        Option<string>("--qubits", "0,1", "The physical qubit measured into each classical bit, from bit 0.");

    /// <summary>The qubits of counts, in any of a request's forms.</summary>
    public static Option<string> QubitsOfBits(string example) =>
        Option<string>(
            "--qubits",
            example,
            "The physical qubit measured into each classical bit, from bit 0, with _ for a bit to sum over; "
                + "or a mapping such as '{0: 3, 1: 5}'. The default is those that the file names."
        );

    public Command Command(string name, string description, Symbol[] symbols, Action<Invocation> run) =>
        Command(name, description, symbols, invocation =>
        {
            run(invocation);
            return Task.CompletedTask;
        });

    public Command Command(string name, string description, Symbol[] symbols, Func<Invocation, Task> run)
    {
        var command = new Command(name, description);
        foreach (var symbol in symbols)
        {
            if (symbol is Option option)
                command.Add(option);
            else
                command.Add((Argument)symbol);
        }

        command.SetAction(
            async (parsed, stop) =>
            {
                using var invocation = new Invocation(
                    parsed,
                    terminal,
                    DataFolder(parsed.GetValue(Data)),
                    parsed.GetValue(Json),
                    stop
                );
                await run(invocation);
                await invocation.SendDigestsAsync();
                return invocation.ExitCode;
            }
        );
        return command;
    }

    private static string DataFolder(string? given) =>
        given ?? Environment.GetEnvironmentVariable("SPAM_DATA") ?? DefaultDataFolder();

    private static string DefaultDataFolder()
    {
        var applicationData = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Combine(applicationData, "spampipeline");
    }
}
