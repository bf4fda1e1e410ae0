using System.Numerics;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests;

public class CircuitTests
{
    public static TheoryData<string> Gates => ["Cx", "Cz", "Ecr"];

    [Theory]
    [MemberData(nameof(Gates))]
    public void A_compiled_CNOT_is_a_CNOT_in_both_directions_from_one_native_one(string gate)
    {
        foreach (var control in new[] { 0, 1 })
        {
            var program = new QasmProgram(
                OpenQasm.Write(OneWay(gate).Circuit().Cnot(control, 1 - control).Measure(0, 1))
            );
            Assert.Equal([0, 1], Assert.Single(program.Gates, operation => operation.Qubits.Length == 2).Qubits);
            var phase = program.Evolve([0, 1], 0)[0];
            for (var input = 0; input < 4; input++)
            {
                var output = (input >> control & 1) == 1 ? input ^ 1 << 1 - control : input;
                Assert.Equal(0, Complex.Abs(program.Evolve([0, 1], input)[output] / phase - 1), 1e-12);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Gates))]
    public void Every_twirl_gives_its_ideal_outcome(string gate) =>
        Assert.All(ProtocolCatalog.Circuits(new GroupContext([0, 1], OneWay(gate), new SweepSettings())), circuit =>
            Assert.Equal(
                1,
                new QasmProgram(OpenQasm.Write(circuit.Circuit)).Evolve([0, 1], 0)[circuit.Ideal].Magnitude,
                1e-12
            )
        );

    [Theory]
    [MemberData(nameof(Gates))]
    public void The_simulator_agrees_with_a_state_vector_on_random_circuits_and_their_text_reads_back(string gate)
    {
        var device = Lab.Chain(4, new QubitNoise()) with { TwoQubitGate = Enum.Parse<TwoQubitGate>(gate) };
        var random = new Random(1);
        for (var trial = 0; trial < 20; trial++)
        {
            var builder = new NativeGates(device).Circuit();
            for (var step = 0; step < 25; step++)
            {
                var (qubit, angle) = (random.Next(3), (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-7, 2)));
                _ = random.Next(6) switch
                {
                    0 => builder.Cnot(qubit, qubit + 1),
                    1 => builder.Cnot(qubit + 1, qubit).Barrier(qubit, qubit + 1),
                    2 => builder.Rz(qubit, angle),
                    3 => builder.Sx(qubit),
                    _ => builder.Ry(qubit + 1, 6 * random.NextDouble()),
                };
            }

            var circuit = builder.Measure(2, 0, 3, 1);
            var text = OpenQasm.Write(circuit);
            var expected = new QasmProgram(text)
                .Evolve([2, 0, 3, 1], 0)
                .Select(amplitude => amplitude.Magnitude * amplitude.Magnitude);
            Assert.Equal(expected, new Simulator(device).Probabilities(circuit), (a, b) => Math.Abs(a - b) < 1e-12);
            Assert.Equal(circuit.Operations, OpenQasm.Read(text).Operations);
            Assert.Equal(circuit.Measured, OpenQasm.Read(text).Measured);
        }
    }

    private static NativeGates OneWay(string gate) =>
        new(
            new Device
            {
                QubitCount = 2,
                Couplings =
                [
                    [0, 1],
                ],
                TwoQubitGate = Enum.Parse<TwoQubitGate>(gate),
            }
        );
}
