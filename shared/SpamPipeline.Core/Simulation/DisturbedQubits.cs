using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Simulation;

internal static class DisturbedQubits
{
    /// <summary>Each qubit's noise, given all that a device-wide circuit does to the others.</summary>
    public static QubitNoise[] During(Circuit whole, QubitNoise[] calm, IEnumerable<Disturbance> disturbances)
    {
        var pulses = whole.Operations.Where(step => step.Gate is Gate.Sx or Gate.X).ToLookup(step => step.First);
        var measured = whole.Measured.ToHashSet();
        QubitNoise[] qubits = [.. calm];
        foreach (var each in disturbances)
        {
            var sourcePulses = pulses[each.Source].Count();
            qubits[each.Qubit] = each.Apply(qubits[each.Qubit], sourcePulses, measured.Contains(each.Source));
        }

        return qubits;
    }
}
