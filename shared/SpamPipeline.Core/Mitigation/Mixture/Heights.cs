using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// How many of a centre's shots truly were that outcome. The mixture also gives it the true neighbours that are too
/// faint to be centres, as gate errors make them, and together those can be much of the distribution.
/// </summary>
/// <remarks>
/// With k a shot's true flips, the mean G(z) of z^k can be estimated without bias, and G(0) is the inverse. With m
/// misreads a shot, its variance is about exp(m·(1 − z)²) − 1. Where G(0) is too noisy, it is taken as G(z) to the
/// power of 1 / (1 − z). That is exact for independent flips, and close for any that are not frequent. The reach is
/// 1 − z, and a centre's purity is its G(0).
/// </remarks>
internal sealed class Heights
{
    /// <summary>
    /// The value of m·(1 − z)². A lesser one has less noise, but trusts the flips more to be independent.
    /// </summary>
    private const double NoiseExponent = 1;

    /// <summary>
    /// A peak takes the inverse, as its observable does, unless that adds more to its standard error.
    /// </summary>
    private const double MostAddedError = 0.004;

    /// <summary>
    /// Centres other than peaks share one purity, unless one with so many shots departs from it so far.
    /// </summary>
    private const double LeastShotsToDepart = 30;

    private const double LeastDeparture = 3;

    /// <summary>With fewer, a centre's bits are partly guesses that hide its flips.</summary>
    private const double LeastShotsToPool = 3.5;

    /// <summary>
    /// With more misreads a shot and a larger error of the purity, noise would do more harm than the bias. True flips
    /// must then show by so many standard errors.
    /// </summary>
    private const double MostTrustedMisreads = 3;

    private const double MostTrustedError = 0.05;
    private const double LeastUntrustedStdErrors = 2.5;

    /// <summary>The same for the shared purity, whose noise would move every light centre.</summary>
    private const double LeastSharedStdErrors = 1.5;

    /// <summary>Noise can take a purity above 1, but only errors that do not fit the counts take it further.</summary>
    private const double MostPurity = 2;

    private readonly Attribution _fit;
    private readonly double _noiseFactor;
    private readonly double _reach;
    private readonly ShotKernel _counting;
    private readonly double[] _counted;

    /// <param name="fit">The settled mixture.</param>
    /// <param name="noiseFactor">How many times the variance of plain shots the readings have.</param>
    public Heights(Attribution fit, double noiseFactor)
    {
        _fit = fit;
        _noiseFactor = noiseFactor;
        _reach = Math.Min(1, Math.Sqrt(NoiseExponent / fit.Model.Misreads.InShot));
        _counting = fit.Model.Misreads.Counting(kept: 1 - _reach);
        Living = fit.Centres.HeaviestFirst(least: double.Epsilon);
        Shots = new double[fit.Shots.Length];
        _counted = new double[fit.Shots.Length];
        Attributed = new double[fit.Shots.Length];
        foreach (var centre in Living)
            Count(centre);

        // Light centres were chosen for shots that agree, so they can seem purer than pure.
        var pooled = Array.FindAll(Living, centre => !IsPeak(centre) && fit.Shots[centre] >= LeastShotsToPool);
        var shared = Math.Min(1, Purity(pooled, LeastSharedStdErrors));
        foreach (var centre in Living)
        {
            var purity = IsPeak(centre) || Departs(centre, shared) ? Purity([centre]) : shared;
            Shots[centre] = TakesInverse(centre) ? Inverse(centre) : purity * Attributed[centre];
        }
    }

    /// <summary>The centres that have shots, heaviest first.</summary>
    public int[] Living { get; }

    /// <summary>The shots that the fit gives each centre. With the background's they make up every shot.</summary>
    public double[] Attributed { get; }

    /// <summary>How many of those truly were that outcome.</summary>
    public double[] Shots { get; }

    public double GivenUp(int centre) => Attributed[centre] - Shots[centre];

    public bool IsPeak(int centre) => _fit.Shots[centre] >= Peaks.LeastProbability * _fit.Model.Shots;

    /// <summary>About how many bits of its shots are misread.</summary>
    public double MisreadsOf(int centre) => -Math.Log(_fit.Model.Misreads.Chances.Unchanged(_fit.Centres[centre]));

    private bool Departs(int centre, double shared)
    {
        var shots = Attributed[centre];
        var departure = Math.Abs(_counted[centre] / shots - Math.Pow(shared, _reach)) / _reach;
        return shots >= LeastShotsToDepart
            && departure > LeastDeparture * StdErrorOfPurity(shots, MisreadsOf(centre), _reach);
    }

    private bool TakesInverse(int centre)
    {
        if (!IsPeak(centre))
            return false;
        var (shots, misreads) = (Attributed[centre], MisreadsOf(centre));
        var added = StdErrorOfPurity(shots, misreads, reach: 1) - StdErrorOfPurity(shots, misreads, _reach);
        return added * shots <= MostAddedError * _fit.Model.Shots;
    }

    private double StdErrorOfPurity(double shots, double misreads, double reach) =>
        Math.Sqrt(_noiseFactor * double.ExpM1(misreads * reach * reach) / shots) / reach;

    private double Inverse(int centre)
    {
        const double NegligibleRatio = 1e-9;
        var inverse = _fit.Model.Misreads.Counting(kept: 0);
        var reads = _fit.Reads;
        var own = _fit.Centres[centre];
        var sum = 0.0;
        for (var read = 0; read < reads.Count; read++)
            sum += reads.Weights[read] * inverse.RatioFrom(NegligibleRatio, own, reads[read]);
        return Math.Max(0, sum * inverse.Unchanged(own));
    }

    /// <summary>The share of some centres' shots that have no true flip, or 1 if it lies too near that.</summary>
    private double Purity(int[] centres, double leastStdErrors = 0)
    {
        var shots = centres.Sum(centre => Attributed[centre]);
        if (shots < LeastShotsToPool)
            return 1;
        var mean = Math.Max(0, centres.Sum(centre => _counted[centre]) / shots);

        var misreads = centres.Sum(centre => Attributed[centre] * MisreadsOf(centre)) / shots;
        var ofShots = StdErrorOfPurity(shots, misreads, _reach);
        var stdError = Math.Sqrt(ofShots * ofShots + _fit.Model.Misreads.VarianceInShot);
        var isTrusted = misreads <= MostTrustedMisreads || stdError <= MostTrustedError;
        var needed = isTrusted ? leastStdErrors : LeastUntrustedStdErrors;
        var isShown = needed == 0 || (1 - mean) / _reach > needed * stdError;
        return isShown ? Math.Min(MostPurity, Math.Pow(mean, 1 / _reach)) : 1;
    }

    /// <summary>Adds up a centre's shots, and G(z) times those.</summary>
    private void Count(int centre)
    {
        var own = _fit.Centres[centre];
        foreach (var place in _fit.LinksOfCentre(centre))
        {
            var link = _fit.Links[place];
            var shots = _fit.ShotsOn(link);
            Attributed[centre] += shots;
            _counted[centre] += shots * _counting.Ratio(own, _fit.Reads[link.Read]);
        }

        _counted[centre] *= _counting.Unchanged(own);
        Attributed[centre] = Math.Max(0, Attributed[centre]);
    }
}
