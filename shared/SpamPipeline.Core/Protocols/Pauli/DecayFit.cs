using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Fits the decay of each parity with depth.</summary>
internal static class DecayFit
{
    /// <summary>Depths after the first that falls below this share of the shallowest carry mostly noise (Harper, Flammia and Wallman).</summary>
    private const double Cutoff = 17.0 / 64;

    /// <summary>Fits each parity by least squares, to distributions of error patterns at rising depths.</summary>
    public static Decays Of(int[] depths, IReadOnlyList<double[]> distributions)
    {
        var parities = distributions.Select(Walsh.Forward).ToArray();
        var (factors, eigenvalues, values) = (
            new double[parities[0].Length],
            new double[parities[0].Length],
            new double[depths.Length]
        );
        (factors[0], eigenvalues[0]) = (1, 1);
        for (var i = 1; i < factors.Length; i++)
        {
            var used = 0;
            while (
                used < depths.Length
                && (
                    used < 3
                    || (values[used - 1] >= Cutoff * values[0] && (used > 3 || values[1] >= Cutoff * values[0]))
                )
            )
            {
                values[used] = parities[used++][i];
            }

            (factors[i], eigenvalues[i]) = Exponential(depths.AsSpan(0, used), values);
        }

        return new Decays(factors, eigenvalues);
    }

    /// <summary>
    /// For a given rate the best amplitude is linear, so Gauss–Newton runs on the rate alone. A wide fit has 2ⁿ of
    /// these, which is why it allocates nothing.
    /// </summary>
    private static (double Amplitude, double Eigenvalue) Exponential(
        ReadOnlySpan<int> depths,
        ReadOnlySpan<double> values
    )
    {
        const double FastestRate = 4.6;
        var (first, span) = (depths[0], depths[^1] - depths[0]);
        var rate =
            values[0] > 0
                ? Math.Clamp(-Math.Log(Math.Max(values[1] / values[0], 0.01)) / (depths[1] - first), 0, FastestRate)
                : 0;
        var (best, step) = ((Rate: rate, Amplitude: 0.0, Explained: -1.0), 0.0);
        for (var iteration = 0; iteration < 100; iteration++)
        {
            double ee = 0,
                ey = 0,
                mee = 0,
                mey = 0,
                mmee = 0;
            for (var k = 0; k < depths.Length; k++)
            {
                double m = depths[k] - first,
                    e = Math.Exp(-rate * m);
                (ee, ey, mee, mey, mmee) = (
                    ee + e * e,
                    ey + e * values[k],
                    mee + m * e * e,
                    mey + m * e * values[k],
                    mmee + m * m * e * e
                );
            }

            if (ey * ey / ee >= best.Explained)
            {
                best = (rate, ey / ee, ey * ey / ee);
                step = (best.Amplitude * mee - mey) / (best.Amplitude * (mmee - mee * mee / ee));
            }
            else
            {
                step /= 2;
            }

            rate = Math.Clamp(best.Rate + step, 0, FastestRate);
            if (!(Math.Abs(rate - best.Rate) * span > 1e-8))
                break;
        }

        return (
            Math.Clamp(best.Amplitude * Math.Exp(Math.Min(best.Rate * first, 50)), -1.5, 1.5),
            Math.Exp(-best.Rate)
        );
    }
}
