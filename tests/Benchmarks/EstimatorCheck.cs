namespace SpamPipeline.Benchmarks;

/// <summary>The auto estimator's distances and figures on every known shape, against their targets.</summary>
internal static class EstimatorCheck
{
    /// <summary>The estimator's constants were chosen on lower seeds.</summary>
    private const int FirstSeed = 1001;

    private const int Seeds = 20;

    /// <param name="names">Some shapes, or none for all.</param>
    public static int Run(string[] names)
    {
        static string Row(ByEstimator by) =>
            $"raw {by.Raw:F3}, inverse {by.Inverse:F3}, auto {by.Auto:F3}, perfect {by.Perfect:F3}";

        var misses = 0;
        foreach (var name in names.Length > 0 ? names : [.. KnownShapes.ByName.Keys])
        {
            var score = EstimatorScore.Of(name, FirstSeed, Seeds);
            Console.WriteLine($"{name}: distance {Row(score.Distance)}");
            if (!double.IsNaN(score.TrueFigure))
                Console.WriteLine($"  figure {score.TrueFigure:F3}: {Row(score.Figure)}");
            foreach (var miss in score.Misses())
            {
                Console.WriteLine($"  MISSED. {miss}");
                misses++;
            }
        }

        return misses == 0 ? 0 : 1;
    }
}
