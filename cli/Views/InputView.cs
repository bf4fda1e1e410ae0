using SpamPipeline.Core.Text;

namespace SpamPipeline.Cli.Views;

/// <summary>Says in one line, on standard error, how counts were read.</summary>
internal static class InputView
{
    public static void Note(Terminal terminal, InputSummary? input, int? placeInBatch = null)
    {
        if (input is not null)
            terminal.Note($"Read {Subject(input, placeInBatch)}as {input.Dialect}: {string.Join(", ", Facts(input))}");
    }

    private static string Subject(InputSummary input, int? placeInBatch)
    {
        if (input.Name is { } name)
            return $"{Require.Quote(name)} ";
        if (placeInBatch is { } place)
            return $"circuit {place} ";
        return input.Circuits is { } circuits ? $"{circuits} circuits " : "";
    }

    private static IEnumerable<string> Facts(InputSummary input)
    {
        yield return input.Shots == 1 ? "1 shot" : $"{input.Shots} shots";
        if (input.BitOrder is { } order)
            yield return $"bit 0 at the {Json.Name(order)}";
        if (input.Qubits is { } qubits)
            yield return $"qubits {Require.List(qubits.Select(qubit => qubit is null ? "_" : $"{qubit}"))}";
    }
}
