namespace SpamPipeline.Core.Devices.Noise;

/// <summary>Probabilities that several qubits flip together.</summary>
internal sealed record CorrelatedNoise
{
    public required int[] Qubits { get; init; }

    /// <summary>At preparation.</summary>
    public double Preparation { get; init; }

    /// <summary>After each pulse on the first of the qubits.</summary>
    public double Gate { get; init; }

    /// <summary>In the bits that were read.</summary>
    public double Readout { get; init; }

    public void Check(Device device)
    {
        Require.That(
            Qubits.Length >= 2 && Qubits.Distinct().Count() == Qubits.Length,
            $"The correlated qubits [{Require.List(Qubits)}] must be two or more, each once."
        );
        Array.ForEach(Qubits, device.CheckQubit);
        foreach (var probability in new[] { Preparation, Gate, Readout })
            Require.Rate(probability, $"A probability of the correlated qubits [{Require.List(Qubits)}]");
    }
}
