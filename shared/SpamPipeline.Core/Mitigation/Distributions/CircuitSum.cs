using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>The weighted sum of a circuit's counts, which come first, and those of its flipped copies.</summary>
internal sealed class CircuitSum(Counts[] circuits, double[] weights)
{
    public Counts First => circuits[0];

    public bool HasFlipped => circuits.Length > 1;

    /// <summary>In shots of the first circuit. Some can be negative.</summary>
    public Outcomes Reads { get; } = circuits.Length == 1 ? circuits[0].Outcomes : Summed(circuits, weights);

    /// <summary>How many times the first circuit's variance the sum has.</summary>
    public double NoiseFactor =>
        circuits.Zip(weights, (circuit, weight) => weight * weight * First.Shots / circuit.Shots).Sum();

    private static Outcomes Summed(Counts[] circuits, double[] weights)
    {
        var first = circuits[0];
        var table = new OutcomeTable(first.Width, first.Outcomes.Count);
        foreach (var (circuit, weight) in circuits.Zip(weights))
        {
            var scale = weight * first.Shots / circuit.Shots;
            for (var i = 0; i < circuit.Outcomes.Count; i++)
                table.Add(circuit.Outcomes[i], scale * circuit.Outcomes.Weights[i]);
        }

        return table.ToOutcomes();
    }
}
