namespace SpamPipeline.Core.Numerics;

/// <summary>The nearest probability distribution in Euclidean distance (Smolin, Gambetta and Smith).</summary>
internal static class Simplex
{
    public static double[] Project(double[] quasi)
    {
        // The answer lowers every value by one shift and cuts at zero. Each pass drops the values that the
        // shift so far would cut, which needs no sort (Michelot). Values are measured from the largest, since
        // nothing more than 1 below it survives, and very large values would otherwise round the answer away.
        var top = quasi.Max();
        var kept = Array.ConvertAll(quasi, value => value - top);
        var (count, shift) = (kept.Length, -1.0);
        for (int pass = 0, before = 0; pass < 2 || before != count; pass++)
        {
            (before, count) = (count, 0);
            var sum = 0.0;
            for (var i = 0; i < before; i++)
            {
                if (kept[i] > shift)
                    sum += kept[count++] = kept[i];
            }

            shift = Math.Max(shift, (sum - 1) / count);
        }

        // What is left of a value at the cut is rounding, not probability.
        return Array.ConvertAll(quasi, value => value - top - shift is > 1e-15 and var probability ? probability : 0);
    }
}
