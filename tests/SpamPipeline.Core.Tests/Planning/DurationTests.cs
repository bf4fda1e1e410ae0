using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Core.Tests;

public sealed class DurationTests
{
    private static readonly Durations Slow = new()
    {
        Pulse = 1,
        TwoQubitGate = 10,
        Measurement = 100,
    };

    [Fact]
    public void A_circuit_lasts_as_long_as_its_longest_path()
    {
        Operation[] gates =
        [
            new(Gate.X, 0),
            new(Gate.Sx, 0),
            new(Gate.Sx, 1),
            new(Gate.Rz, 1, Angle: 1),
            new(Gate.Cz, 0, 1),
            new(Gate.Barrier, 1, 2),
            new(Gate.X, 2),
        ];
        Assert.Equal(2 + 10 + 1 + 100, CircuitDuration.Microseconds(new Circuit(gates, [0, 1, 2]), Slow));
    }

    [Fact]
    public void Each_reading_of_one_qubit_is_another_layer() =>
        Assert.Equal(300, CircuitDuration.Microseconds(new Circuit([], [0, 1, 0, 1, 0]), Slow));
}
