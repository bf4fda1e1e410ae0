using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace SpamPipeline.Testing;

/// <summary>
/// A strict reader and state-vector interpreter of native OpenQASM 3 that shares no code with the product.
/// </summary>
internal sealed partial class QasmProgram
{
    private const string Ecr = "gate ecr a, b { s a; sx b; cx a, b; x a; }";

    public const double RelaxationPerRead = 0.02;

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
            if (Measured.Count > 0 && gate.Groups["name"].Value == "x")
            {
                Flips.Add((Number(gate.Groups["qubit"]), Measured.Count));
                continue;
            }

            Check(gate.Success && Measured.Count == 0 && (hasEcr || gate.Groups["name"].Value != "ecr"), line);
            var angle = gate.Groups["angle"].Success
                ? double.Parse(gate.Groups["angle"].Value, CultureInfo.InvariantCulture)
                : 0;
            if (gate.Groups["name"].Value != "barrier")
                Gates.Add((gate.Groups["name"].Value, angle, [.. gate.Groups["qubit"].Captures.Select(Number)]));
        }

        Check(Measured.Count == Number(register.Groups[1]), "measurements");
    }

    public List<(string Name, double Angle, int[] Qubits)> Gates { get; } = [];

    public List<int> Measured { get; } = [];

    /// <summary>Each X among the measurements, with the bit that is measured next.</summary>
    public HashSet<(int Qubit, int NextBit)> Flips { get; } = [];

    /// <summary>
    /// The final amplitudes of some qubits that interact with no others, from a basis state. The first qubit is the
    /// lowest bit.
    /// </summary>
    public Complex[] Evolve(IList<int> qubits, int initial)
    {
        var state = new Complex[1 << qubits.Count];
        state[initial] = 1;
        foreach (var (name, angle, operands) in Gates.Where(gate => qubits.Contains(gate.Qubits[0])))
            state = Apply(state, name, angle, 1 << qubits.IndexOf(operands[0]), 1 << qubits.IndexOf(operands[^1]));
        return state;
    }

    /// <summary>
    /// One key for each shot, with perfect gates and the given (preparation, readout0, readout1) errors. A
    /// qubit that is read again has had a chance to relax.
    /// </summary>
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
            var places = cluster.Select(PlacesInKey).ToArray();
            var outcomes = Enumerable
                .Range(0, 1 << cluster.Count)
                .Select(initial =>
                    Array.ConvertAll(Evolve(cluster, initial), value => value.Magnitude * value.Magnitude)
                )
                .ToArray();
            foreach (var key in keys)
            {
                var initial = 0;
                for (var k = 0; k < noise.Length; k++)
                    initial |= random.NextDouble() < noise[k].Preparation ? 1 << k : 0;
                var outcome = Draw(outcomes[initial], random);
                for (var k = 0; k < noise.Length; k++)
                {
                    var isOne = (outcome >> k & 1) == 1;
                    foreach (var place in places[k])
                    {
                        if (place != places[k][0] && random.NextDouble() < RelaxationPerRead)
                            isOne = false;
                        isOne ^= Flips.Contains((cluster[k], Measured.Count - 1 - place));
                        var chanceOfOne = isOne ? 1 - noise[k].Readout1 : noise[k].Readout0;
                        key[place] = random.NextDouble() < chanceOfOne ? '1' : '0';
                    }
                }
            }
        }

        return Array.ConvertAll(keys, key => new string(key));
    }

    private static int Draw(double[] probabilities, Random random)
    {
        var left = random.NextDouble();
        for (var outcome = 0; outcome < probabilities.Length - 1; outcome++)
        {
            left -= probabilities[outcome];
            if (left <= 0)
                return outcome;
        }

        return probabilities.Length - 1;
    }

    /// <summary>Applies a gate to the qubits whose bits in an amplitude's index are a and b.</summary>
    private static Complex[] Apply(Complex[] state, string name, double angle, int a, int b)
    {
        if (name == "ecr")
        {
            state = Apply(state, "rz", Math.PI / 2, a, a);
            state = Apply(state, "sx", 0, b, b);
            state = Apply(state, "cx", 0, a, b);
            return Apply(state, "x", 0, a, a);
        }

        var phase = Complex.FromPolarCoordinates(1, angle);
        var next = new Complex[state.Length];
        for (var i = 0; i < state.Length; i++)
        {
            next[i] = name switch
            {
                "rz" => (i & a) == 0 ? state[i] : state[i] * phase,
                "x" => state[i ^ a],
                "sx" => new Complex(0.5, 0.5) * state[i] + new Complex(0.5, -0.5) * state[i ^ a],
                "cx" => (i & a) == 0 ? state[i] : state[i ^ b],
                _ => (i & a) != 0 && (i & b) != 0 ? -state[i] : state[i],
            };
        }

        return next;
    }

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
        @"^(?:(?<name>rz)\((?<angle>-?[\d.]+(e[-+]\d+)?)\) \$(?<qubit>\d+)"
            + @"|(?<name>sx|x|barrier) \$(?<qubit>\d+)"
            + @"|(?<name>cx|cz|ecr|barrier) \$(?<qubit>\d+), \$(?<qubit>\d+));$"
    )]
    private static partial Regex Instruction();

    private int[] PlacesInKey(int qubit) =>
        [.. Measured.Index().Where(bit => bit.Item == qubit).Select(bit => Measured.Count - 1 - bit.Index)];

    private IEnumerable<List<int>> Clusters()
    {
        var clusters = Measured.Distinct().ToDictionary(qubit => qubit, qubit => new List<int> { qubit });
        foreach (var (_, _, qubits) in Gates.Where(gate => clusters[gate.Qubits[0]] != clusters[gate.Qubits[^1]]))
        {
            List<int> merged = [.. clusters[qubits[0]], .. clusters[qubits[1]]];
            merged.ForEach(qubit => clusters[qubit] = merged);
        }

        return clusters.Values.Distinct();
    }
}
