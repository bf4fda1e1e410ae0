using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Inverse;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>Applies the exact inverse of the readout matrix, and projects onto the nearest distribution.</summary>
internal static class Distribution
{
    /// <summary>Up to this width every outcome is estimated; beyond it, those that were seen.</summary>
    public const int FullWidth = 12;

    public static (Dictionary<string, double> Probabilities, Dictionary<string, double> Quasi) Of(
        Counts[] circuits,
        Correction correction
    )
    {
        var observed = Mixed(circuits, correction.Expansion.Weights);
        var full = circuits[0].Width <= FullWidth;
        var quasi = full
            ? DenseInverse.Apply(observed.ToDense(), correction.Matrices)
            : ObservedInverse.Of(observed, correction.Matrices);
        for (var i = 0; i < quasi.Length; i++)
        {
            quasi[i] /= circuits[0].Shots;
            Require.That(
                Math.Abs(quasi[i]) < 1e300,
                "These qubits' errors are too large for so many bits: the estimate overflows. Ask for observables or marginals, with distribution set to false."
            );
        }

        return Keyed(quasi, circuits[0], full ? null : observed);
    }

    /// <summary>Projects estimates of the observed outcomes, or of all if none are given, and writes their keys like those of the counts.</summary>
    public static (Dictionary<string, double> Probabilities, Dictionary<string, double> Quasi) Keyed(
        double[] quasi,
        Counts like,
        Outcomes? observed
    )
    {
        var (width, style, full) = (like.Width, like.Style, observed is null);
        var projected = Simplex.Project(quasi);
        var (probabilities, estimates) = (
            new Dictionary<string, double>(),
            new Dictionary<string, double>(full ? quasi.Length : 0)
        );
        for (var i = 0; i < quasi.Length; i++)
        {
            if (!full && projected[i] == 0)
                continue;
            var key = style.Write(full ? [(ulong)i] : observed![i], width);
            estimates[key] = quasi[i];
            if (projected[i] > 0)
                probabilities[key] = projected[i];
        }

        return (probabilities, estimates);
    }

    /// <summary>The weighted sum of the circuits' counts, in shots of the first.</summary>
    private static Outcomes Mixed(Counts[] circuits, double[] weights)
    {
        if (circuits.Length == 1)
            return circuits[0].Outcomes;
        var table = new OutcomeTable(circuits[0].Width, circuits[0].Outcomes.Count);
        foreach (var (circuit, weight) in circuits.Zip(weights))
        {
            var scale = weight * circuits[0].Shots / circuit.Shots;
            for (var i = 0; i < circuit.Outcomes.Count; i++)
                table.Add(circuit.Outcomes[i], scale * circuit.Outcomes.Weights[i]);
        }

        return table.ToOutcomes();
    }
}
