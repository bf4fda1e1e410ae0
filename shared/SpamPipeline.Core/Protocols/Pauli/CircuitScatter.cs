using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>One bit's signal at one depth, and how its circuits scatter about it.</summary>
internal sealed class CircuitScatter
{
    private readonly List<BitSignal> _residuals = [];

    private CircuitScatter(List<BitSignal> circuits, int bit)
    {
        Depth = circuits[0].Depth;
        Shots = circuits.Sum(circuit => circuit.Shots);
        Signal = BitSignal.Mean(circuits);

        // Circuits that end in 0 and in 1 differ by the readout's asymmetry, which is not noise.
        foreach (var alike in circuits.GroupBy(circuit => IndexDigits.Bit(circuit.Input, bit)))
        {
            var mean = BitSignal.Mean(alike);
            _residuals.AddRange(alike.Select(circuit => circuit with { Value = circuit.Value - mean }));
            Freedom += alike.Count() - 1;
        }

        var squares = _residuals.Sum(residual => Math.Pow(residual.Value * residual.Shots / Shots, 2));
        Variance = Freedom > 0 ? squares * circuits.Count / Freedom : 0;
    }

    public int Depth { get; }

    public double Shots { get; }

    public double Signal { get; }

    /// <summary>The variance of the signal, as the scatter shows it; 0 if there are too few circuits.</summary>
    public double Variance { get; }

    /// <summary>The degrees of freedom behind that variance.</summary>
    public int Freedom { get; }

    public double ShotVariance => BitSignal.ShotVariance(Signal, Shots);

    public DecayPoint Point => new(Depth, Signal, Math.Sqrt(Math.Max(Variance, ShotVariance)));

    /// <summary>For each bit, one for each depth in rising order.</summary>
    public static CircuitScatter[][] ByBit(IEnumerable<BitSignal[]> circuits)
    {
        var byDepth = circuits.GroupBy(bits => bits[0].Depth).OrderBy(depth => depth.Key).ToList();
        var width = byDepth[0].First().Length;
        CircuitScatter[] OfBit(int bit) =>
            [.. byDepth.Select(depth => new CircuitScatter([.. depth.Select(bits => bits[bit])], bit))];
        return [.. Enumerable.Range(0, width).Select(OfBit)];
    }

    /// <summary>
    /// The variance between one input's circuits over that of shot noise, pooled over bits and depths; at least 1.
    /// </summary>
    public static double DispersionWithinInputs(CircuitScatter[][] byBit)
    {
        var seen = 0.0;
        var expected = 0.0;
        foreach (var depths in byBit)
        {
            var inputs = depths.SelectMany(depth => depth._residuals).GroupBy(residual => residual.Input).ToList();
            foreach (var input in inputs)
            {
                var mean = BitSignal.Mean(input);
                seen += input.Sum(residual => residual.Shots * Math.Pow(residual.Value - mean, 2));
            }

            // The means of the bit's own two values were taken out already.
            var freedom = depths.Sum(depth => depth.Freedom) - (inputs.Count - 2);
            expected += freedom * depths.Average(depth => depth.ShotVariance * depth.Shots);
        }

        return expected > 0 ? Math.Max(1, seen / expected) : 1;
    }
}
