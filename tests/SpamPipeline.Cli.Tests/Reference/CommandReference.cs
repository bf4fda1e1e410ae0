using System.CommandLine;

namespace SpamPipeline.Cli.Tests.Reference;

internal static class CommandReference
{
    private const string Introduction =
        "Results go to standard output, and progress and messages to standard error. The exit code is 0 for success, "
        + "2 for bad input and 1 for any other failure. Every command takes the options of `spam` itself, and works "
        + "while `spam serve` has the same store open.";

    public static IEnumerable<string> Of(Command root) => [Markdown.Paragraph(Introduction), .. Sections(root, "")];

    private static IEnumerable<string> Sections(Command command, string parents)
    {
        var name = parents + command.Name;

        // The library's own options are described in the reader's language.
        var options = command.Options.Where(option => option.Action is null);
        var rows = command.Arguments.Select(Row).Concat(options.Select(Row));
        return
        [
            Markdown.Paragraph($"## {name}"),
            Markdown.Paragraph(command.Description!),
            .. Markdown.Table(["Takes", "Meaning"], rows),
            .. command.Subcommands.SelectMany(subcommand => Sections(subcommand, $"{name} ")),
        ];
    }

    private static string?[] Row(Argument argument)
    {
        var more = argument.Arity.MaximumNumberOfValues > 1 ? "…" : "";
        var optional = argument.Arity.MinimumNumberOfValues == 0 ? " (optional)" : "";
        return [$"`{argument.Name.ToUpperInvariant()}{more}`{optional}", argument.Description];
    }

    private static string?[] Row(Option option)
    {
        var isFlag = option.Arity.MinimumNumberOfValues == 0;
        var value = isFlag ? "" : $" {option.HelpName ?? "VALUE"}";
        var required = option.Required ? " (required)" : "";
        return [$"`{option.Name}{value}`{required}", option.Description];
    }
}
