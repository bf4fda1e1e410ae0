using System.Globalization;
using System.Text;

namespace SpamPipeline.Core.Circuits;

/// <summary>Native OpenQASM 3 on physical qubits, one statement a line.</summary>
internal static class OpenQasm
{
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
        for (var bit = 0; bit < circuit.Measured.Count; bit++)
            text.Append(Invariant, $"c[{bit}] = measure ${circuit.Measured[bit]};\n");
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
        var (operations, measured) = (new List<Operation>(), new List<int>());
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            var (first, last) = (line.IndexOf('$'), line.LastIndexOf('$'));
            if (first < 0)
                continue;
            var lastQubit = int.Parse(line[(last + 1)..^1], Invariant);
            if (line.StartsWith("c["))
            {
                measured.Add(lastQubit);
                continue;
            }

            var gate = Enum.Parse<Gate>(line[..line.IndexOfAny(' ', '(')], ignoreCase: true);
            operations.Add(
                first == last
                    ? new Operation(
                        gate,
                        lastQubit,
                        Angle: gate == Gate.Rz ? double.Parse(line[3..line.IndexOf(')')], Invariant) : 0
                    )
                    : new Operation(gate, int.Parse(line[(first + 1)..line.IndexOf(',')], Invariant), lastQubit)
            );
        }

        return new Circuit(operations, measured);
    }
}
