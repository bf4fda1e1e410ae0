using System.CommandLine;
using System.CommandLine.Help;
using Microsoft.AspNetCore.Http;

namespace SpamPipeline.Cli.Commands;

/// <summary>The command line. Exit 0 is success, 2 bad input, and 1 any other failure.</summary>
internal static class SpamTool
{
    public static ParseResult Parse(string[] args, Terminal terminal)
    {
        var commands = new CommandFactory(terminal);

        // A RootCommand would take its name from the assembly.
        var root = new Command(
            "spam",
            "Measures and mitigates a quantum computer's state-preparation and measurement errors."
        )
        {
            new HelpOption(),
            new VersionOption(),
            commands.Data,
            commands.Json,
            DemoCommand.Create(commands),
            ServeCommand.Create(commands),
            DeviceCommands.Create(commands),
            SweepCommands.Create(commands),
            CalibrationCommands.Create(commands),
            new MitigateCommand().Create(commands),
            PlanCommand.Create(commands),
            MasksCommand.Create(commands),
            new TomographyCommand().Create(commands),
            PauliCommands.Create(commands),
            AlertsCommand.Create(commands),
        };
        return root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken stop = default)
    {
        var parsed = Parse(args, terminal);
        var configuration = new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
        };
        if (parsed.Errors.Count > 0)
        {
            ExplainUsage(parsed, terminal);
            return ExitCodes.BadInput;
        }

        try
        {
            return await parsed.InvokeAsync(configuration, stop);
        }
        catch (Exception error)
        {
            terminal.Note(Describe(error));
            return IsBadInput(error) ? ExitCodes.BadInput : ExitCodes.Failure;
        }
    }

    private static void ExplainUsage(ParseResult parsed, Terminal terminal)
    {
        foreach (var error in parsed.Errors)
            terminal.Note($"error: {UsageErrors.Describe(error)}");
        if (parsed.CommandResult.Command.Subcommands is { Count: > 0 } choices)
            terminal.Note($"The commands here are {string.Join(", ", choices.Select(command => command.Name))}.");
        terminal.Note("Add --help to see what it takes.");
    }

    private static bool IsBadInput(Exception error) =>
        error is InvalidInputException or RefusedException { Status: < StatusCodes.Status500InternalServerError };

    /// <summary>Only an error that nobody foresaw shows its stack trace.</summary>
    private static string Describe(Exception error) =>
        error switch
        {
            OperationCanceledException =>
                "Stopped. Nothing is lost: 'spam serve' or 'spam sweep resume' continues an unfinished sweep.",
            _ when OutOfMemory.Caused(error) =>
                "error: Out of memory. Split the input into smaller files, or give the tool more memory.",
            InvalidInputException or RefusedException => $"error: {error.Message}",
            IOException or InvalidDataException or UnauthorizedAccessException => $"error: {error.Message}",
            _ => $"error: {error}",
        };
}
