using System.Numerics.Tensors;

namespace SpamPipeline.Core.Numerics;

/// <summary>The nearest probability distribution in Euclidean distance (Smolin, Gambetta and Smith).</summary>
internal static class Simplex
{
    /// <summary>What is left of a value at the cut, up to this, is rounding and not probability.</summary>
    private const double Rounding = 1e-15;

    /// <summary>Lowers every value by one shift, and cuts at zero.</summary>
    public static double[] Project(double[] quasi)
    {
        // Values are measured from the largest, since very large ones would otherwise round the answer away.
        var top = quasi.Max();
        var shift = Shift(Array.ConvertAll(quasi, value => value - top));
        return Array.ConvertAll(quasi, value => Cut(value - top - shift));
    }

    /// <summary>The Euclidean distance.</summary>
    public static double Distance(double[] quasi, double[] projected) => TensorPrimitives.Distance(quasi, projected);

    private static double Cut(double probability) => probability > Rounding ? probability : 0;

    /// <summary>
    /// The shift for values whose largest is 0, which it overwrites. Each pass drops those that the shift so far would
    /// cut, which needs no sort (Michelot).
    /// </summary>
    private static double Shift(double[] kept)
    {
        // Nothing more than 1 below the largest survives.
        var shift = -1.0;
        var count = kept.Length;
        for (var pass = 0; ; pass++)
        {
            var before = count;
            var sum = 0.0;
            count = 0;
            for (var i = 0; i < before; i++)
            {
                var value = kept[i];
                if (value > shift)
                {
                    kept[count] = value;
                    count++;
                    sum += value;
                }
            }

            shift = Math.Max(shift, (sum - 1) / count);
            if (pass > 0 && count == before)
                return shift;
        }
    }
}
