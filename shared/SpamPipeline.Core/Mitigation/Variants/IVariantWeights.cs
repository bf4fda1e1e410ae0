namespace SpamPipeline.Core.Mitigation.Variants;

/// <summary>
/// Weights for the variants of one circuit, whose sum undoes the errors at some sites. A site is a place where a bit
/// can flip: a qubit's start, which has the qubit's number, or a read or a reset within the circuit.
/// </summary>
internal interface IVariantWeights
{
    /// <summary>What each variant's result is multiplied by, given each site's error. They sum to 1.</summary>
    double[] Weights(Func<int, double> error);

    /// <summary>The slope of the weighted sum by each site's error, given each variant's value.</summary>
    IEnumerable<(int Site, double Slope)> Slopes(double[] values, Func<int, double> error);

    /// <summary>What the weighted sum may still be off by.</summary>
    /// <param name="values">The observable's value in each variant.</param>
    /// <param name="range">How far its largest possible value lies from its smallest.</param>
    /// <param name="error">Each site's error.</param>
    Remainder Remainder(double[] values, double range, Func<int, double> error);
}

/// <summary>What a sum over variants leaves. Those of the terms that share the variants add up.</summary>
internal sealed record Remainder
{
    /// <summary>A sample can lack the variants that matter, so its variance allows for so many more.</summary>
    private const double UnseenDraws = 2;

    public static Remainder None { get; } = new();

    /// <summary>About the size of the terms whose variants were neither run nor sampled.</summary>
    public double HigherOrders { get; init; }

    /// <summary>A bound on what goes wrong at the sites besides their flips.</summary>
    public double Disturbance { get; init; }

    /// <summary>What each variant that was drawn at random added to the value.</summary>
    public double[] Draws { get; init; } = [];

    /// <summary>About the most that one such variant can add.</summary>
    public double LargestDraw { get; init; }

    /// <summary>From drawing some variants and not others.</summary>
    public double Variance
    {
        get
        {
            var mean = Draws.Length > 1 ? Draws.Average() : 0;
            return Draws.Sum(draw => (draw - mean) * (draw - mean)) + UnseenDraws * LargestDraw * LargestDraw;
        }
    }

    public static Remainder operator +(Remainder first, Remainder second) =>
        new()
        {
            HigherOrders = first.HigherOrders + second.HigherOrders,
            Disturbance = first.Disturbance + second.Disturbance,
            Draws = first.Draws is [] ? second.Draws : [.. first.Draws.Zip(second.Draws, (one, other) => one + other)],
            LargestDraw = first.LargestDraw + second.LargestDraw,
        };
}

/// <summary>The counts of a circuit's variants in one basis, the unchanged circuit first.</summary>
/// <param name="Circuits">The counts.</param>
/// <param name="WeightsOn">The weights for a term on some bits. Sites outside its light cone may not count.</param>
internal sealed record VariantCounts(Counts[] Circuits, Func<IEnumerable<int>, IVariantWeights> WeightsOn)
{
    public Counts Unchanged => Circuits[0];

    public IVariantWeights OnAllBits => WeightsOn(Enumerable.Range(0, Unchanged.Width));

    /// <summary>A circuit that ran without variants.</summary>
    public static VariantCounts Of(Counts counts) => new([counts], _ => PreparationExpansion.None);

    /// <summary>The counts of some bits alone, in that order.</summary>
    public VariantCounts On(IReadOnlyList<int> bits) =>
        new(Array.ConvertAll(Circuits, each => each.Marginal(bits)), own => WeightsOn(own.Select(bit => bits[bit])));
}
