using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>What a task, or a program of a set, says of how its circuits were run.</summary>
/// <param name="Task">The task's metadata.</param>
/// <param name="Vendors">The additional metadata.</param>
/// <param name="Program">The program as it was sent.</param>
/// <param name="Shots">The shots of each circuit, if the task's metadata does not state them itself.</param>
internal sealed record BraketRun(JsonElement? Task, JsonElement? Vendors, JsonElement? Program, long? Shots = null);

/// <summary>Finds the physical qubits of a Braket task, whose compiler may have moved the circuit's own.</summary>
internal static partial class BraketQubits
{
    private const string Qubit = "(?<qubit>[0-9]{1,6})";
    private const string Bit = @"(?<register>\w+)\[(?<bit>[0-9]{1,6})\]";

    /// <summary>The physical qubit behind each bit; null unless the task leaves no doubt.</summary>
    public static int[]? Physical(BraketRun run, int[] measured)
    {
        if (IsRewiringOff(run) || IsVerbatim(run) || IsSimulated(run))
            return measured;

        // In this case a register's index could be a position in the row, or the number of the circuit's qubit.
        var positions = Enumerable.Range(0, measured.Length).ToList();
        var isShuffled = !measured.SequenceEqual(positions) && measured.Order().SequenceEqual(positions);
        return !isShuffled && CompiledProgram(run) is { } program ? MeasuredBy(program, measured.Length) : null;
    }

    private static bool IsRewiringOff(BraketRun run) =>
        run.Task?.At("deviceParameters", "paradigmParameters", "disableQubitRewiring")?.ValueKind == JsonValueKind.True;

    private static bool IsVerbatim(BraketRun run)
    {
        if (run.Program?.Field("source")?.AsText() is { } source)
            return VerbatimPragma().IsMatch(source);
        var instructions = run.Program?.Field("instructions")?.Elements() ?? [];
        return instructions.Any(instruction => instruction.Field("type")?.AsText() == "start_verbatim_box");
    }

    /// <summary>The schema of deviceParameters is no sign: real machines' results name the simulators' too.</summary>
    private static bool IsSimulated(BraketRun run)
    {
        var device = run.Task?.Field("deviceId")?.AsText() ?? "";
        var isLocal = device is "default" or "braket_sv" or "braket_dm";
        return isLocal || device.Contains("/quantum-simulator/", StringComparison.Ordinal);
    }

    /// <summary>Each vendor has a field of its own, such as rigettiMetadata.</summary>
    private static string? CompiledProgram(BraketRun run) =>
        run
            .Vendors?.Fields()
            .Select(vendor => vendor.Value.Field("compiledProgram")?.AsText())
            .FirstOrDefault(program => program is not null);

    /// <summary>Null unless the program measures a distinct physical qubit into each bit of one register.</summary>
    private static int[]? MeasuredBy(string program, int width)
    {
        var statements = Comment().Replace(program, "").Split(['\n', ';'], StringSplitOptions.TrimEntries);
        var measurements = statements
            .Where(statement => statement.Contains("measure", StringComparison.OrdinalIgnoreCase))
            .Select(statement => Measurement().Match(statement))
            .ToList();
        if (!measurements.All(match => match.Success))
            return null;

        var byBit = measurements.OrderBy(match => Number(match, "bit")).ToList();
        var fillsEachBitOnce = byBit.Select(match => Number(match, "bit")).SequenceEqual(Enumerable.Range(0, width));
        var hasOneRegister = byBit.DistinctBy(match => match.Groups["register"].Value).Count() == 1;
        int[] qubits = [.. byBit.Select(match => Number(match, "qubit"))];
        return fillsEachBitOnce && hasOneRegister && qubits.Distinct().Count() == width ? qubits : null;
    }

    private static int Number(Match match, string group) =>
        int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^[ \t]*#pragma[ \t]+braket[ \t]+verbatim\b", RegexOptions.Multiline)]
    private static partial Regex VerbatimPragma();

    [GeneratedRegex("(#|//).*")]
    private static partial Regex Comment();

    /// <summary>Quil's MEASURE 4 ro[1], or OpenQASM's b[1] = measure $4.</summary>
    [GeneratedRegex($@"^(?:MEASURE +{Qubit} +{Bit}|{Bit} *= *measure +\${Qubit})$")]
    private static partial Regex Measurement();
}
