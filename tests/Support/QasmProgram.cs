using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace SpamPipeline.Testing;

/// <summary>A strict reader and state-vector interpreter of native OpenQASM 3 that shares no code with the product.</summary>
internal sealed partial class QasmProgram
{
    private const string Ecr = "gate ecr a, b { s a; sx b; cx a, b; x a; }";

    public QasmProgram(string text)
    {
        var lines = new Queue<string>(text.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Check(lines.Dequeue() == "OPENQASM 3.0;" && lines.Dequeue() == "include \"stdgates.inc\";", "header");
        var hasEcr = lines.Peek() == Ecr && lines.Dequeue() == Ecr;
        var register = Register().Match(lines.Dequeue());
        Check(register.Success, "register");
        foreach (var line in lines)
        {
            if (Measurement().Match(line) is { Success: true } measurement)
            {
                Check(Number(measurement.Groups[1]) == Measured.Count, line);
                Measured.Add(Number(measurement.Groups[2]));
                continue;
            }

            var gate = Instruction().Match(line);
            Check(gate.Success && Measured.Count == 0 && (hasEcr || gate.Groups["name"].Value != "ecr"), line);
            var angle = gate.Groups["angle"].Success
                ? double.Parse(gate.Groups["angle"].Value, CultureInfo.InvariantCulture)
                : 0;
            if (gate.Groups["name"].Value != "barrier")
                Gates.Add((gate.Groups["name"].Value, angle, [.. gate.Groups["qubit"].Captures.Select(Number)]));
        }

        Check(
            Measured.Count == Number(register.Groups[1]) && Measured.Distinct().Count() == Measured.Count,
            "measurements"
        );
    }

    public List<(string Name, double Angle, int[] Qubits)> Gates { get; } = [];

    public List<int> Measured { get; } = [];

    /// <summary>The final amplitudes of some qubits that interact with no others, from a basis state. The first qubit is the lowest bit.</summary>
    public Complex[] Evolve(IList<int> qubits, int initial)
    {
        var state = new Complex[1 << qubits.Count];
        state[initial] = 1;
        foreach (var (name, angle, operands) in Gates.Where(gate => qubits.Contains(gate.Qubits[0])))
            state = Apply(state, name, angle, 1 << qubits.IndexOf(operands[0]), 1 << qubits.IndexOf(operands[^1]));
        return state;
    }

    /// <summary>One key for each shot, with perfect gates and the given (preparation, readout0, readout1) errors.</summary>
    public string[] Sample(
        int shots,
        Func<int, (double Preparation, double Readout0, double Readout1)> errors,
        Random random
    )
    {
        var keys = Enumerable.Range(0, shots).Select(_ => new char[Measured.Count]).ToArray();
        foreach (var cluster in Clusters())
        {
            var noise = cluster.Select(errors).ToArray();
            var places = cluster.Select(qubit => Measured.Count - 1 - Measured.IndexOf(qubit)).ToArray();
            var outcomes = Enumerable
                .Range(0, 1 << cluster.Count)
                .Select(initial =>
                    Array.ConvertAll(Evolve(cluster, initial), value => value.Magnitude * value.Magnitude)
                )
                .ToArray();
            foreach (var key in keys)
            {
                var (initial, outcome) = (0, 0);
                for (var k = 0; k < noise.Length; k++)
                    initial |= random.NextDouble() < noise[k].Preparation ? 1 << k : 0;
                for (
                    var left = random.NextDouble();
                    outcome < outcomes.Length - 1 && (left -= outcomes[initial][outcome]) > 0;

                )
                {
                    outcome++;
                }

                for (var k = 0; k < noise.Length; k++)
                {
                    key[places[k]] =
                        random.NextDouble() < ((outcome >> k & 1) == 0 ? noise[k].Readout0 : 1 - noise[k].Readout1)
                            ? '1'
                            : '0';
                }
            }
        }

        return Array.ConvertAll(keys, key => new string(key));
    }

    private static Complex[] Apply(Complex[] state, string name, double angle, int a, int b) =>
        name switch
        {
            "ecr" => Apply(
                Apply(Apply(Apply(state, "rz", Math.PI / 2, a, a), "sx", 0, b, b), "cx", 0, a, b),
                "x",
                0,
                a,
                a
            ),
            _ =>
            [
                .. state.Select(
                    (amplitude, i) =>
                        name switch
                        {
                            "rz" => (i & a) == 0 ? amplitude : amplitude * Complex.FromPolarCoordinates(1, angle),
                            "x" => state[i ^ a],
                            "sx" => new Complex(0.5, 0.5) * amplitude + new Complex(0.5, -0.5) * state[i ^ a],
                            "cx" => (i & a) == 0 ? amplitude : state[i ^ b],
                            _ => (i & a) != 0 && (i & b) != 0 ? -amplitude : amplitude,
                        }
                ),
            ],
        };

    private static int Number(Capture digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);

    private static void Check(bool valid, string what)
    {
        if (!valid)
            throw new FormatException($"Not native OpenQASM 3: {what}");
    }

    [GeneratedRegex(@"^bit\[(\d+)\] c;$")]
    private static partial Regex Register();

    [GeneratedRegex(@"^c\[(\d+)\] = measure \$(\d+);$")]
    private static partial Regex Measurement();

    [GeneratedRegex(
        @"^(?:(?<name>rz)\((?<angle>-?[\d.]+(e[-+]\d+)?)\) \$(?<qubit>\d+)|(?<name>sx|x|barrier) \$(?<qubit>\d+)|(?<name>cx|cz|ecr|barrier) \$(?<qubit>\d+), \$(?<qubit>\d+));$"
    )]
    private static partial Regex Instruction();

    private IEnumerable<List<int>> Clusters()
    {
        var clusters = Measured.ToDictionary(qubit => qubit, qubit => new List<int> { qubit });
        foreach (var (_, _, qubits) in Gates.Where(gate => clusters[gate.Qubits[0]] != clusters[gate.Qubits[^1]]))
        {
            List<int> merged = [.. clusters[qubits[0]], .. clusters[qubits[1]]];
            merged.ForEach(qubit => clusters[qubit] = merged);
        }

        return clusters.Values.Distinct();
    }
}
