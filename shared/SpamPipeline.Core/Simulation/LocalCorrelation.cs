using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Simulation;

/// <summary>Correlated noise, with the places of those of its qubits that lie in one cluster.</summary>
internal readonly record struct LocalCorrelation(CorrelatedNoise Noise, int[] Places)
{
    public static LocalCorrelation Within(List<int> cluster, CorrelatedNoise noise) =>
        new(noise, [.. noise.Qubits.Where(cluster.Contains).Select(qubit => cluster.IndexOf(qubit))]);

    /// <summary>Whether this is a pulse on the first of the correlated qubits.</summary>
    public bool Follows(Operation operation) => !operation.Entangles && operation.First == Noise.Qubits[0];

    /// <summary>The distribution once the bits that were read have had their chance to flip together.</summary>
    public double[] Misread(double[] probabilities)
    {
        var flippedBits = Places.Sum(place => 1 << place);
        var misread = new double[probabilities.Length];
        for (var outcome = 0; outcome < misread.Length; outcome++)
        {
            var stayed = (1 - Noise.Readout) * probabilities[outcome];
            var arrived = Noise.Readout * probabilities[outcome ^ flippedBits];
            misread[outcome] = stayed + arrived;
        }

        return misread;
    }
}
