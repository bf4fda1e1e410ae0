using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Devices;

/// <summary>Simulated devices that need no files.</summary>
internal static class BuiltInDevices
{
    public const string SevenQubitName = "yu-wei-7";
    public const string HeavyHexName = "heavy-hex-156";

    /// <summary>The width of the range from which the log of a random error is drawn.</summary>
    private const double LogSpread = 1.6;

    private const double ReadExcitation = 3e-4;
    private const double ReadRelaxation = 0.018;

    /// <summary>For a device that gives no noise of its own: errors typical of a superconducting machine.</summary>
    public static NoiseModel TypicalNoise { get; } =
        new()
        {
            Qubits =
            [
                new QubitNoise
                {
                    Preparation = 0.008,
                    Readout0 = 0.01,
                    Readout1 = 0.03,
                    ReadExcitation = ReadExcitation,
                    ReadRelaxation = ReadRelaxation,
                },
            ],
            Couplers = [new CouplerNoise { Depolarizing = 0.005 }],
        };

    public static Device? Find(string name) =>
        name switch
        {
            SevenQubitName => SevenQubit(),
            HeavyHexName => HeavyHex(),
            _ => null,
        };

    /// <summary>
    /// ibm_nairobi with the errors of Yu and Wei's Table 1. The table gives no gate noise; 0.8% is typical of that
    /// machine.
    /// </summary>
    public static Device SevenQubit()
    {
        double[] preparation = [0.011, 0.0101, 0.0074, 0.0070, 0.0085, 0.0069, 0.0067];
        double[] readout0 = [0.0005, 0.0037, 0.0018, 0.0020, 0.0039, 0.010, 0.0021];
        double[] readout1 = [0.0411, 0.0297, 0.0780, 0.0312, 0.0376, 0.096, 0.0253];
        int[][] couplings =
        [
            [0, 1],
            [1, 2],
            [1, 3],
            [3, 5],
            [4, 5],
            [5, 6],
        ];
        QubitNoise Noise(int qubit) =>
            new()
            {
                Qubit = qubit,
                Preparation = preparation[qubit],
                Readout0 = readout0[qubit],
                Readout1 = readout1[qubit],
            };

        var qubitCount = preparation.Length;
        return new Device
        {
            QubitCount = qubitCount,
            Couplings = [.. couplings.SelectMany(BothDirections)],
            TwoQubitGate = TwoQubitGate.Cx,
            Simulator = new NoiseModel
            {
                Qubits = [.. Enumerable.Range(0, qubitCount).Select(Noise)],
                Couplers = [new CouplerNoise { Depolarizing = 0.008 }],
            },
        };
    }

    /// <summary>The layout of IBM's Heron, with errors drawn from a fixed seed.</summary>
    public static Device HeavyHex()
    {
        var random = Seeds.Stream(0, HeavyHexName);
        double Around(double median)
        {
            var factor = Math.Exp(LogSpread * (random.NextDouble() - 0.5));
            return Math.Round(median * factor, digits: 5);
        }

        QubitNoise DrawQubit(int qubit) =>
            new()
            {
                Qubit = qubit,
                Preparation = Around(0.005),
                Readout0 = Around(0.006),
                Readout1 = Around(0.018),
                ReadExcitation = ReadExcitation,
                ReadRelaxation = ReadRelaxation,
            };
        CouplerNoise DrawCoupler(int[] pair) => new() { Qubits = pair, Depolarizing = Around(0.004) };

        var couplings = HeavyHexLayout.Couplings();
        return new Device
        {
            QubitCount = HeavyHexLayout.QubitCount,
            Couplings = couplings,
            TwoQubitGate = TwoQubitGate.Cz,
            Simulator = new NoiseModel
            {
                Qubits = [.. Enumerable.Range(0, HeavyHexLayout.QubitCount).Select(DrawQubit)],
                Couplers = [.. couplings.Select(DrawCoupler)],
            },
        };
    }

    private static int[][] BothDirections(int[] pair) => [pair, [pair[1], pair[0]]];
}
