using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Numbers Cirq's qubits. A LineQubit keeps its own number, and others count from 0 in Cirq's order.</summary>
internal static partial class CirqQubits
{
    /// <summary>Cirq pads the numbers in a name to this many digits, so that q2 sorts before q10.</summary>
    private const int PaddedDigits = 8;

    /// <summary>The number of each of a file's qubits, by its name.</summary>
    public static Dictionary<string, int> Numbers(IEnumerable<JsonElement> all, ReadingNotes notes)
    {
        var qubits = all.Select(Read).Distinct().ToList();
        Require.That(
            qubits.DistinctBy(qubit => qubit.Kind).Count() <= 1,
            "The calibration mixes kinds of Cirq's qubits, so they have no numbers. Use one kind."
        );
        if (qubits.TrueForAll(qubit => qubit.Kind == "Line"))
            return qubits.ToDictionary(qubit => qubit.Name, qubit => qubit.Place.Row);

        var sorted = qubits.OrderBy(qubit => qubit.Place).ThenBy(SortedName, StringComparer.Ordinal).Index().ToList();
        notes.Numbering = Require.List(sorted.Select(qubit => $"{Shown(qubit.Item)} is qubit {qubit.Index}"));
        notes.Doubt(
            $"The calibration's qubits have no numbers, so they were counted in Cirq's order: {notes.Numbering}. "
                + "Use these numbers in qubits."
        );
        return sorted.ToDictionary(qubit => qubit.Item.Name, qubit => qubit.Index);
    }

    public static string Name(JsonElement qubit) => Read(qubit).Name;

    private static Qubit Read(JsonElement qubit)
    {
        Require.That(qubit.Whole<int>("dimension") is null or 2, "Levels above 1 cannot be mitigated.");
        var type = Typed.Text(qubit, "cirq_type") ?? "";
        return type switch
        {
            "LineQubit" or "LineQid" => new("Line", $"q({Whole("x")})", (Whole("x"), 0)),
            "GridQubit" or "GridQid" => new("Grid", $"q({Whole("row")}, {Whole("col")})", (Whole("row"), Whole("col"))),
            "NamedQubit" or "NamedQid" => new("Named", Typed.Text(qubit, "name") ?? "", default),
            _ => throw new InvalidInputException(
                $"A qubit's cirq_type is {Require.Quote(type)}; use LineQubit, GridQubit or NamedQubit."
            ),
        };

        int Whole(string name) =>
            qubit.Whole<int>(name) ?? throw new InvalidInputException($"A {type} lacks {Require.Quote(name)}.");
    }

    private static string Shown(Qubit qubit) => qubit.Kind == "Named" ? Require.Quote(qubit.Name) : qubit.Name;

    private static string SortedName(Qubit qubit) =>
        Digits().Replace(qubit.Name, digits => $"{digits.Value.PadLeft(PaddedDigits, '0')}:{digits.Length}");

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private sealed record Qubit(string Kind, string Name, (int Row, int Column) Place);
}
