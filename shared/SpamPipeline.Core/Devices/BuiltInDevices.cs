using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Devices;

/// <summary>Simulated devices that need no files.</summary>
internal static class BuiltInDevices
{
    public const string SevenQubitName = "yu-wei-7";
    public const string HeavyHexName = "heavy-hex-156";

    public static Device? Find(string name) =>
        name switch
        {
            SevenQubitName => SevenQubit(),
            HeavyHexName => HeavyHex(),
            _ => null,
        };

    /// <summary>ibm_nairobi with the errors of Yu and Wei's Table 1. The table gives no gate noise; 0.8% is typical of that machine.</summary>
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
        return new Device
        {
            QubitCount = 7,
            Couplings = [.. couplings.SelectMany(pair => new[] { pair, [pair[1], pair[0]] })],
            TwoQubitGate = TwoQubitGate.Cx,
            Simulator = new NoiseModel
            {
                Qubits =
                [
                    .. preparation.Select(
                        (error, q) =>
                            new QubitNoise
                            {
                                Qubit = q,
                                Preparation = error,
                                Readout0 = readout0[q],
                                Readout1 = readout1[q],
                            }
                    ),
                ],
                Couplers = [new CouplerNoise { Depolarizing = 0.008 }],
            },
        };
    }

    /// <summary>Eight rows of sixteen qubits with four bridges between rows, as in IBM's Heron. Its errors are drawn from a fixed seed.</summary>
    public static Device HeavyHex()
    {
        var couplings = new List<int[]>();
        for (var row = 0; row < 8; row++)
        {
            var first = 20 * row;
            couplings.AddRange(Enumerable.Range(first, 15).Select(qubit => new[] { qubit, qubit + 1 }));
            for (var bridge = 0; bridge < 4 && row < 7; bridge++)
            {
                var above = first + 4 * bridge + (row % 2 == 0 ? 3 : 1);
                couplings.Add([above, first + 16 + bridge]);
                couplings.Add([first + 16 + bridge, above + 20]);
            }
        }

        var random = Seeds.Stream(0, HeavyHexName);
        double Around(double median) => Math.Round(median * Math.Exp(1.6 * (random.NextDouble() - 0.5)), 5);
        return new Device
        {
            QubitCount = 156,
            Couplings = couplings,
            TwoQubitGate = TwoQubitGate.Cz,
            Simulator = new NoiseModel
            {
                Qubits =
                [
                    .. Enumerable
                        .Range(0, 156)
                        .Select(q => new QubitNoise
                        {
                            Qubit = q,
                            Preparation = Around(0.005),
                            Readout0 = Around(0.006),
                            Readout1 = Around(0.018),
                        }),
                ],
                Couplers =
                [
                    .. couplings.Select(pair => new CouplerNoise { Qubits = pair, Depolarizing = Around(0.004) }),
                ],
            },
        };
    }
}
