using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tests;

/// <summary>Saved plans and seeds rest on MathNet's generator, so every kind of draw must match it.</summary>
public class SeededRandomTests
{
    private static readonly int[] Bounds = [.. Enumerable.Range(1, 70), 1 << 30, (1 << 30) + 1, int.MaxValue];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(-1)]
    [InlineData(20260105)]
    [InlineData(int.MinValue)]
    [InlineData(int.MaxValue)]
    public void The_draws_are_MathNets(int seed) =>
        Assert.Equal(Draws(new Xoshiro256StarStar(seed, threadSafe: false)), Draws(new SeededRandom(seed)));

    [Fact]
    public void The_samples_are_MathNets()
    {
        var (theirs, ours) = (new Xoshiro256StarStar(1, threadSafe: false), new SeededRandom(1));
        for (var size = 1; size < 200; size++)
        {
            Assert.Equal(
                Combinatorics.GenerateVariation(size, size / 2, theirs),
                Sampling.Distinct(ours, size / 2, size)
            );
            Assert.Equal(Beta.Sample(theirs, size, size), Sampling.Beta(ours, size, size));
            Assert.Equal(Beta.Sample(theirs, size, size + 1), Sampling.Beta(ours, size, size + 1));
        }
    }

    private static List<double> Draws(Random random)
    {
        List<double> draws = [];
        foreach (var bound in Bounds)
        {
            draws.AddRange(random.Next(), random.NextDouble(), random.NextSingle(), random.NextInt64(bound));
            draws.AddRange(random.Next(bound), random.Next(0, bound), random.Next(-7, bound / 2));
            draws.AddRange(Normal.Sample(random, 0, 1), Beta.Sample(random, 0.5, bound));
            draws.AddRange(Normal.Samples(random, 0, 1).Take(3));

            var length = Math.Min(bound, 100);
            var (items, bytes) = (new double[length], new byte[length]);
            Normal.Samples(random, items, 0, 1);
            random.Shuffle(items);
            random.NextBytes(bytes);
            draws.AddRange([.. items, .. random.GetItems(items, 5), .. bytes]);
        }

        return draws;
    }
}
