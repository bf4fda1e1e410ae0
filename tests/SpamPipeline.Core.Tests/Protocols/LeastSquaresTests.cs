using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Tests;

public class LeastSquaresTests
{
    /// <summary>Full steps on the residual arctan x run away from any start beyond about 1.39.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(30)]
    public void Halving_finds_a_minimum_that_full_steps_overshoot(double start)
    {
        var found = new LeastSquares(LeastGain: 1e-20, MostSteps: 50).Minimize(
            start,
            x => Math.Pow(Math.Atan(x), 2),
            x => -Math.Atan(x) * (1 + x * x),
            (x, step, share) => x + share * step
        );
        Assert.Equal(0, found, 1e-9);
    }

    [Fact]
    public void No_rate_on_a_fine_grid_fits_a_noisy_decay_better()
    {
        var random = new Random(1);
        int[] depths = [1, 3, 8, 20, 50];
        for (var trial = 0; trial < 100; trial++)
        {
            var eigenvalue = 0.8 + 0.2 * random.NextDouble();
            var values = Array.ConvertAll(depths, m => 0.9 * Math.Pow(eigenvalue, m) + 0.02 * random.NextDouble());
            double Misfit(double rate)
            {
                var shape = Array.ConvertAll(depths, m => Math.Exp(-rate * m));
                var amplitude = shape.Zip(values, (e, y) => e * y).Sum() / shape.Sum(e => e * e);
                return shape.Zip(values, (e, y) => Math.Pow(y - amplitude * e, 2)).Sum();
            }

            var fitted = -Math.Log(ExponentialCurve.Fit(depths, values).Eigenvalue);
            Assert.InRange(Misfit(fitted), 0, Enumerable.Range(0, 3000).Min(k => Misfit(k * 1e-4)) + 1e-14);
        }
    }
}
