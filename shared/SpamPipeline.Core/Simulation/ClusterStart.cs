using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Simulation;

/// <summary>One way for a cluster's shot to start: with these of its qubits leaked.</summary>
internal sealed record ClusterStart(double Chance, int[] Leaked)
{
    private const double UsualLeakedReadout = 1;

    /// <summary>Every set of a cluster's qubits that can start leaked, beginning with none.</summary>
    public static List<ClusterStart> All(IEnumerable<int> qubits, QubitNoise[] noise)
    {
        List<ClusterStart> starts = [new(1, [])];
        foreach (var qubit in qubits)
        {
            if (noise[qubit].LeakedStart is > 0 and { } chance)
                starts = [.. starts.SelectMany(start => start.Split(qubit, chance))];
        }

        return starts;
    }

    /// <summary>A gate that touches a leaked qubit does nothing.</summary>
    public bool Performs(Operation gate) => !Leaked.Contains(gate.First) && !Leaked.Contains(gate.Second);

    /// <summary>A leaked qubit reads alike whatever is done to it, and its neighbours feel it as a 1.</summary>
    public QubitNoise NoiseOf(int qubit, QubitNoise usual)
    {
        if (!Leaked.Contains(qubit))
            return usual;
        var chanceOfOne = usual.LeakedReadout ?? UsualLeakedReadout;
        return new QubitNoise
        {
            Preparation = 1,
            Readout0 = chanceOfOne,
            Readout1 = 1 - chanceOfOne,
            ReadMemory = usual.ReadMemory,
        };
    }

    private ClusterStart[] Split(int qubit, double chance) =>
        [new(Chance * (1 - chance), Leaked), new(Chance * chance, [.. Leaked, qubit])];
}
