using System.CommandLine.Parsing;

namespace SpamPipeline.Cli.Commands;

/// <summary>The parser's errors, without its names of .NET types and with the name of what is missing.</summary>
internal static class UsageErrors
{
    public static string Describe(ParseError error) =>
        error.SymbolResult switch
        {
            ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing => $"{missing.Argument.Name} is missing.",
            ArgumentResult { Tokens: [var token] } given when Wanted(given.Argument.ValueType) is { } wanted =>
                Mistyped(NameOf(given), token, wanted),
            OptionResult { Tokens: [var token] } given when Wanted(given.Option.ValueType) is { } wanted => Mistyped(
                given.Option.Name,
                token,
                wanted
            ),
            _ => error.Message,
        };

    private static string NameOf(ArgumentResult given) =>
        given.Parent is OptionResult parent ? parent.Option.Name : given.Argument.Name;

    private static string Mistyped(string name, Token token, string wanted) =>
        $"{name} is {Require.Quote(token.Value)}; give {wanted}.";

    private static string? Wanted(Type type) =>
        Type.GetTypeCode(Nullable.GetUnderlyingType(type) ?? type) switch
        {
            TypeCode.Int32 => $"a whole number in digits, up to {int.MaxValue}",
            TypeCode.Int64 => "a whole number in digits",
            TypeCode.Double => "a number, such as 60 or 0.001",
            _ => null,
        };
}
