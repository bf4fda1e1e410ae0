using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tests;

public class SimplexTests
{
    [Fact]
    public void The_example_of_Smolin_Gambetta_and_Smith() =>
        Assert.Equal(
            [9.0 / 20, 7.0 / 20, 1.0 / 5, 0, 0],
            Simplex.Project([3.0 / 5, 1.0 / 2, 7.0 / 20, 1.0 / 10, -11.0 / 20]),
            (a, b) => Math.Abs(a - b) < 1e-15
        );

    [Fact]
    public void The_projection_meets_its_optimality_conditions()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var scale = Math.Pow(10, random.Next(-4, 4));
            var quasi = Enumerable
                .Range(0, random.Next(1, 60))
                .Select(_ => scale * (random.NextDouble() - 0.3))
                .ToArray();
            var projected = Simplex.Project(quasi);
            var shift = quasi.Max() - projected.Max();
            Assert.Equal(1, projected.Sum(), 1e-10);
            Assert.Equal(quasi.Select(value => Math.Max(0, value - shift)), projected, (a, b) =>
                Math.Abs(a - b) < 1e-10
            );
        }
    }
}
