using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Restricts a distribution to the outcomes that meet some conditions. A heavy outcome has its misread shots already.
/// A light one has only those that were read right, and the rest lie among the outcomes that fail. They are given back.
/// </summary>
internal sealed class SelectedOutcomes
{
    /// <summary>An outcome with fewer shots is light.</summary>
    private const double LeastHeavyShots = 5;

    private readonly Selection _selection;
    private readonly Outcomes _allowed;
    private readonly OutcomeTable _places;

    private SelectedOutcomes(Outcomes estimated, Selection selection)
    {
        _selection = selection;
        _allowed = selection.Allowed(estimated);
        _places = new OutcomeTable(_allowed.Width, _allowed.Count);
        for (var place = 0; place < _allowed.Count; place++)
            _places.Add(_allowed[place], weight: 0);
    }

    /// <param name="whole">The distribution without the conditions.</param>
    /// <param name="selection">The conditions.</param>
    /// <param name="kept">The unbiased estimate of the share that meets them.</param>
    /// <param name="asked">With the inverse, nothing is given back.</param>
    public static DistributionEstimate Of(
        DistributionEstimate whole,
        Selection selection,
        double kept,
        DistributionEstimator asked
    )
    {
        var estimated = (KeyedValues)whole.Probabilities;
        var selected = new SelectedOutcomes(estimated.Outcomes, selection);
        var shares = selected._allowed.Weights;
        Require.That(
            shares.Length > 0,
            "No outcome that was seen meets postselect and conserve, so there is no distribution. Take more shots."
        );
        var missing = Math.Min(1, kept) - shares.Sum();
        if (missing > 0 && asked != DistributionEstimator.Inverse && whole.Source is var (counts, inverse))
            shares = selected.WithGivenBack(missing, estimated.Outcomes, counts, new Misreads(inverse).Chances);

        var probabilities = (selected._allowed with { Weights = shares }).Over(shares.Sum());
        var quasi = whole.Quasi is KeyedValues all ? selection.Allowed(all.Outcomes).Over(kept) : null;
        return whole with
        {
            Probabilities = new KeyedValues(probabilities, estimated.Style),
            Quasi = quasi is null ? whole.Quasi : new KeyedValues(quasi, estimated.Style),
        };
    }

    /// <summary>Adds no more than a total to some shares, and returns what is left of it.</summary>
    private static double AddUpTo(double total, double[] additions, double[] shares)
    {
        var offered = additions.Sum();
        var scale = offered > total ? total / offered : 1;
        for (var place = 0; place < shares.Length; place++)
            shares[place] += scale * additions[place];
        return Math.Max(0, total - offered);
    }

    private double[] WithGivenBack(double missing, Outcomes estimated, Counts counts, ShotKernel chances)
    {
        var light = Array.ConvertAll(_allowed.Weights, share => share * counts.Shots < LeastHeavyShots ? share : 0);
        double[] shares = [.. _allowed.Weights];
        var left = AddUpTo(missing, FromNeighbours(light, estimated, chances), shares);
        AddUpTo(left, Lacking(light, counts, chances), shares);
        return shares;
    }

    /// <summary>
    /// An outcome that fails by one bit is shared among the light ones that could have been misread so.
    /// </summary>
    private double[] FromNeighbours(double[] light, Outcomes estimated, ShotKernel chances)
    {
        var given = new double[light.Length];
        for (var place = 0; place < estimated.Count; place++)
        {
            Cancellation.CheckAt(place);
            var read = estimated[place].ToArray();
            var sources = SourcesOf(read)
                .ConvertAll(source => (source, Odds: light[source] * chances.Ratio(_allowed[source], read)));
            var total = sources.Sum(each => each.Odds);
            foreach (var (source, odds) in sources.Where(each => each.Odds > 0))
                given[source] += estimated.Weights[place] * odds / total;
        }

        return given;
    }

    private List<int> SourcesOf(ulong[] read)
    {
        var sources = new List<int>();
        var failed = Array.FindAll(_selection.Tallies, tally => tally.ExcessIn(read) != 0);
        if (failed is not [var only] || Math.Abs(only.ExcessIn(read)) > 1)
            return sources;
        foreach (var bit in only.Bits)
        {
            Bits.Flip(read, bit);
            if (_places.PlaceOf(read) is { } source)
                sources.Add(source);
            Bits.Flip(read, bit);
        }

        return sources;
    }

    /// <summary>What each light outcome has less than its right readings stand for.</summary>
    private double[] Lacking(double[] light, Counts counts, ShotKernel chances)
    {
        var (reads, lacking) = (counts.Outcomes, new double[light.Length]);
        for (var read = 0; read < reads.Count; read++)
        {
            if (_places.PlaceOf(reads[read]) is { } place && light[place] > 0)
            {
                lacking[place] = Math.Max(
                    0,
                    reads.Weights[read] / counts.Shots / chances.Unchanged(reads[read]) - light[place]
                );
            }
        }

        return lacking;
    }
}
