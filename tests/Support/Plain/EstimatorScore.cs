namespace SpamPipeline.Testing;

/// <summary>One number for the raw counts, two estimators, and a perfect detector that read the same shots.</summary>
internal sealed record ByEstimator(double Raw, double Inverse, double Auto, double Perfect);

/// <summary>How the estimators do on a known shape, as means over some seeds. A missing figure is NaN.</summary>
internal sealed record EstimatorScore(string Name, ByEstimator Distance, ByEstimator Figure, double TrueFigure)
{
    private const double MostBeyondRaw = 0.01;
    private const double MostBias = 0.02;

    private static readonly Dictionary<string, double> MostDistances = new()
    {
        ["dense-10"] = 0.22,
        ["product-16"] = 0.10,
        ["w-30"] = 0.03,
        ["chemistry-40"] = 0.16,
        ["zipf-60"] = 0.21,
        ["peaks-40"] = 0.15,
        ["peaks-80"] = 0.18,
        ["peaks-156"] = 0.25,
        ["ghz-100"] = 0.03,
        ["broken-ghz-50"] = 0.10,
        ["ghz-400"] = 0.05,
    };

    public static EstimatorScore Of(string name, int firstSeed, int seeds)
    {
        var runs = Enumerable.Range(firstSeed, seeds).Select(seed => Of(name, KnownResult.Draw(name, seed))).ToList();
        ByEstimator Mean(Func<EstimatorScore, ByEstimator> part) =>
            new(
                runs.Average(run => part(run).Raw),
                runs.Average(run => part(run).Inverse),
                runs.Average(run => part(run).Auto),
                runs.Average(run => part(run).Perfect)
            );
        return new(name, Mean(run => run.Distance), Mean(run => run.Figure), runs.Average(run => run.TrueFigure));
    }

    /// <summary>The targets that auto misses.</summary>
    public IEnumerable<string> Misses()
    {
        var mostDistance = Math.Min(Distance.Raw + MostBeyondRaw, MostDistances.GetValueOrDefault(Name, 1));
        if (Distance.Auto > mostDistance)
            yield return $"The distance is {Distance.Auto:F4}, and may be {mostDistance:F4}.";
        var mostBias = KnownShapes.ByName[Name].HasPeaks ? MostBias : Math.Abs(Figure.Raw - TrueFigure);
        if (Math.Abs(Figure.Auto - TrueFigure) > mostBias)
            yield return $"The figure is {Figure.Auto:F4}, and must be {TrueFigure:F4} ± {mostBias:F4}.";
    }

    private static EstimatorScore Of(string name, KnownResult result)
    {
        var (raw, shape) = (result.Raw, result.Shape);
        var inverse = shape.Estimate(DistributionEstimator.Inverse);
        var auto = shape.Estimate(DistributionEstimator.Auto);
        ByEstimator By(Func<IReadOnlyDictionary<string, double>, double> measure) =>
            new(measure(raw), measure(inverse), measure(auto), measure(shape.Perfect));
        return new(name, By(result.Distance), By(result.Figure), result.Figure(result.Truth));
    }
}
