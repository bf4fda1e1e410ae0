using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>Noise that shrinks each parity, and then adds an offset to each bit's Z, whatever the input.</summary>
/// <param name="Parities">What is left of each parity.</param>
/// <param name="Offsets">Each bit's offset, which comes from its readout's asymmetry.</param>
internal sealed record AveragedChannel(double[] Parities, double[] Offsets)
{
    /// <summary>What is read of an ideal distribution.</summary>
    public double[] Apply(double[] ideal)
    {
        var parities = Walsh.Forward(ideal);
        for (var parity = 0; parity < parities.Length; parity++)
            parities[parity] *= Parities[parity];
        return Walsh.Inverse(TensorProduct.Apply(parities, bit => (1, 0, Offsets[bit], 1)));
    }

    /// <summary>What is read of one ideal outcome.</summary>
    public double[] Column(int input)
    {
        var ideal = new double[Parities.Length];
        ideal[input] = 1;
        return Apply(ideal);
    }

    public double[] Invert(double[] read)
    {
        var centred = TensorProduct.Apply(Walsh.Forward(read), bit => (1, 0, -Offsets[bit], 1));
        return Walsh.Inverse(Restored(centred));
    }

    public double[] InvertTransposed(double[] values)
    {
        var restored = Restored(Walsh.Forward(values));
        return Walsh.Inverse(TensorProduct.Apply(restored, bit => (1, -Offsets[bit], 0, 1)));
    }

    private double[] Restored(double[] parities)
    {
        for (var parity = 0; parity < parities.Length; parity++)
            parities[parity] /= Parities[parity];
        return parities;
    }
}
