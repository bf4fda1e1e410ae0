using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace SpamPipeline.Testing;

/// <summary>Shots of a named distribution, read with errors of 0.4–1.6% and 1.2–3.4%, and its truth.</summary>
/// <param name="Shape">The shots, before and after the readout.</param>
/// <param name="Truth">The true probabilities.</param>
/// <param name="Scores">Each outcome's part in the figure that a user would publish; null if there is none.</param>
internal sealed record KnownResult(Shape Shape, Dictionary<string, double> Truth, Dictionary<string, double>? Scores)
{
    public IReadOnlyDictionary<string, double> Raw
    {
        get
        {
            double shots = Shape.Work.Keys.Values.Sum();
            return Shape.Work.Keys.ToDictionary(each => each.Key, each => each.Value / shots);
        }
    }

    public static KnownResult Draw(string name, int seed) => Draw(KnownShapes.ByName[name], seed);

    public static KnownResult Draw(KnownShapes.Recipe recipe, int seed)
    {
        var (width, shots, weigh, score) = recipe;
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        double[] Errors(double least, double most) =>
            [.. random.NextDoubles(width).Select(share => least + (most - least) * share)];

        var weights = weigh(width, random)
            .AggregateBy(each => each.Key, 0.0, (sum, each) => sum + each.Weight)
            .ToList();
        var total = weights.Sum(each => each.Value);
        var truth = weights.ToDictionary(each => each.Key, each => each.Value / total);
        var outcomes = new Categorical([.. weights.Select(each => each.Value)], random);
        var shape = Shape.Draw(Errors(0.004, 0.016), Errors(0.012, 0.034), shots, random, _ =>
            weights[outcomes.Sample()].Key
        );
        return new KnownResult(shape, truth, score?.Invoke(truth));
    }

    public double Distance(IReadOnlyDictionary<string, double> estimate) => Shape.Distance(estimate, Truth);

    public double Figure(IReadOnlyDictionary<string, double> estimate) =>
        Scores is null ? double.NaN : estimate.Sum(each => each.Value * Scores.GetValueOrDefault(each.Key));
}
