using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>Each shot comes from a centre or from the background, and is then misread.</summary>
/// <param name="Centres">The frequent true outcomes, with the shots of each, heaviest first.</param>
/// <param name="Background">The rare ones.</param>
/// <param name="BackgroundShots">Their shots together.</param>
/// <param name="Misreads">The readout errors.</param>
internal sealed record MixtureModel(Outcomes Centres, Background Background, double BackgroundShots, Misreads Misreads)
{
    /// <summary>How often a bit of a centre's shot truly differs from the centre. Null if never.</summary>
    public BitTable? Spread { get; init; }

    /// <summary>From a centre to its readings.</summary>
    public FlipChannel Channel() =>
        new(new BitTable(Misreads.Width, (bit, value) => Misreads.Seen(bit, value, Spread?[bit, value] ?? 0)));

    public static MixtureModel WithoutCentres(Outcomes reads, Misreads misreads)
    {
        var background = Background.Fit(reads, reads.Weights, misreads);
        return new MixtureModel(new Outcomes(reads.Width, [], []), background, reads.Weights.Sum(), misreads);
    }
}
