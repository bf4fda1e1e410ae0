using System.Globalization;
using System.Text;

namespace SpamPipeline.Core.Circuits;

/// <summary>Native OpenQASM 3 on physical qubits, one statement a line.</summary>
internal static class OpenQasm
{
    private const string PlainRead = "measure";
    private const string EcrDefinition = "gate ecr a, b { s a; sx b; cx a, b; x a; }";
    private static readonly string[] Names = ["rz", "sx", "x", "cx", "cz", "ecr", "barrier"];
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static string Name(Gate gate) => Names[(int)gate];

    public static string Write(Circuit circuit)
    {
        var text = new StringBuilder("OPENQASM 3.0;\ninclude \"stdgates.inc\";\n");
        if (circuit.Operations.Any(operation => operation.Gate == Gate.Ecr))
            text.Append(EcrDefinition).Append('\n');
        text.Append(Invariant, $"bit[{circuit.Measured.Count}] c;\n").Append(Statements(circuit.Operations));
        var afterFlips = circuit.BitsAfterFlips();
        foreach (var (bit, qubit) in circuit.Measured.Index())
        {
            if (afterFlips.Contains(bit))
                text.Append(Invariant, $"x ${qubit};\n");
            text.Append(Invariant, $"c[{bit}] = {circuit.ReadWith ?? PlainRead} ${qubit};\n");
        }

        return text.ToString();
    }

    public static string Statements(IEnumerable<Operation> operations)
    {
        var text = new StringBuilder();
        foreach (var (gate, first, second, angle) in operations)
        {
            text.Append(Name(gate));
            if (gate == Gate.Rz)
                text.Append('(').Append(angle.ToString("R", Invariant).Replace('E', 'e')).Append(')');
            text.Append(Invariant, $" ${first}");
            if (second >= 0)
                text.Append(Invariant, $", ${second}");
            text.Append(";\n");
        }

        return text.ToString();
    }

    /// <summary>Reads back what <see cref="Write"/> wrote. It is not a reader for users' programs.</summary>
    public static Circuit Read(string text)
    {
        var operations = new List<Operation>();
        var measured = new List<int>();
        var flipped = new List<int>();
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            var namesAQubit = line.Contains('$');
            if (!namesAQubit)
                continue;
            if (line.StartsWith("c["))
                measured.Add(LastQubit(line));
            else if (measured.Count > 0)
                flipped.Add(LastQubit(line));
            else
                operations.Add(ReadOperation(line));
        }

        return new Circuit(operations, measured) { Flipped = flipped, ReadWith = OwnRead(text) };
    }

    /// <summary>Reads a text that has been in a user's hands, and refuses all but our own writing.</summary>
    public static Circuit ReadUnchanged(string text)
    {
        const string Refusal = "The qasm is not a sweep's circuit as it was written. Pass the circuits on unchanged.";
        try
        {
            var circuit = Read(text);
            Require.That(circuit.Operations.All(operation => Enum.IsDefined(operation.Gate)), Refusal);
            Require.That(Write(circuit) == text, Refusal);
            return circuit;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            throw new InvalidInputException(Refusal, error);
        }
    }

    private static string? OwnRead(ReadOnlySpan<char> text)
    {
        var lastRead = text.LastIndexOf('=');
        var name = lastRead < 0 ? PlainRead : Between(text[lastRead..], '=', '$').Trim().ToString();
        return name == PlainRead ? null : name;
    }

    /// <summary>Reads a line such as <c>sx $0;</c>, <c>rz(1.5) $0;</c> or <c>cx $0, $1;</c>.</summary>
    private static Operation ReadOperation(ReadOnlySpan<char> line)
    {
        var name = line[..line.IndexOfAny(' ', '(')];
        var gate = Enum.Parse<Gate>(name, ignoreCase: true);
        var hasTwoQubits = line.Contains(',');
        if (hasTwoQubits)
            return new Operation(gate, int.Parse(Between(line, '$', ','), Invariant), LastQubit(line));
        var angle = gate == Gate.Rz ? double.Parse(Between(line, '(', ')'), Invariant) : 0;
        return new Operation(gate, LastQubit(line), Angle: angle);
    }

    private static int LastQubit(ReadOnlySpan<char> line)
    {
        var lastOperand = line[line.LastIndexOf('$')..];
        return int.Parse(Between(lastOperand, '$', ';'), Invariant);
    }

    private static ReadOnlySpan<char> Between(ReadOnlySpan<char> text, char opening, char closing)
    {
        var start = text.IndexOf(opening) + 1;
        return text[start..text.IndexOf(closing)];
    }
}
