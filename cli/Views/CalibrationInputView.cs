using SpamPipeline.Core.Text;

namespace SpamPipeline.Cli.Views;

/// <summary>How a calibration's file was read, in one line on standard error.</summary>
internal static class CalibrationInputView
{
    public static void Note(Terminal terminal, CalibrationInput input)
    {
        List<string> facts = [$"qubits {Require.List(input.Qubits)}"];
        if (input.Numbering is not null)
            facts.Add(input.Numbering);
        if (input.Calibrations > 1)
            facts.Add($"{input.Calibrations} calibrations");
        if (input.BitOrder is { } order)
            facts.Add($"bit 0 at the {Json.Name(order)}");
        if (input.Shots is { } shots)
            facts.Add($"{shots} shots");
        if (input.Unused is { } unused)
            facts.Add($"not used: {Require.List(unused.Select(Require.Quote))}");
        terminal.Note($"Read the calibration as {input.Dialect}: {string.Join("; ", facts)}.");
    }
}
