using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>
/// Turns one qubit's patterns into its δ_SP. They fix p, the population of 1 when the first read looks. A flip just
/// before that looks like a wrong start, so (p − u)/(1 − u) ≤ δ_SP ≤ p/(1 − d), with excitation u and relaxation d.
/// Starts that were leaked are counted apart, and δ_SP is a share of the others.
/// </summary>
internal sealed class RepeatFit
{
    private const double Ceiling = PreparationRange.Ceiling;
    private const double VarianceOfUnknownShare = 1.0 / 12;

    /// <summary>A transmon's second excited state decays about twice as fast as its first.</summary>
    private const double LeakedDecayRatio = 2;

    /// <summary>Keeps a share of leaked starts that can be divided by, however fast a qubit relaxes.</summary>
    private const double MostLeakedDecay = 0.5;

    private readonly QubitCalibration _qubit;
    private readonly FittedRates _rates;
    private readonly Estimate _population;
    private readonly Estimate _excitation;
    private readonly Estimate _relaxation;
    private readonly Estimate? _leaked;
    private readonly double _earlyShare;

    private RepeatFit(QubitCalibration qubit, double[] counts)
    {
        _qubit = qubit;
        _rates = new FittedRates(counts);
        _population = _rates.Estimate(Rate.WrongStart0);
        _excitation = _rates.Estimate(Rate.Excitation);
        _relaxation = _rates.Estimate(Rate.Relaxation);
        _leaked = _rates.SeesLeakedStarts ? _rates.Estimate(Rate.LeakedStart) : null;
        _earlyShare = EarlyShare();
    }

    /// <summary>What the back-action before the first look leaves of a change in δ_SP.</summary>
    private double Kept => Math.Max(1 - Rate.NearlyCertain, 1 - _earlyShare * BackAction);

    private double BackAction => _excitation.Value + _relaxation.Value;

    /// <summary>The least share of leaked starts to last until the X. The rest look like wrong starts.</summary>
    private double StayingLeaked =>
        Math.Pow(1 - Math.Min(MostLeakedDecay, LeakedDecayRatio * _relaxation.Value), ReadChain.ReadsBeforeFlip);

    /// <param name="qubit">With the combined errors of the same shots' first reads.</param>
    /// <param name="counts">By the cells of a <see cref="ReadChain"/>.</param>
    /// <param name="qubitsTested">How many qubits share the allowance of false alarms.</param>
    public static RepeatEstimates Of(QubitCalibration qubit, double[] counts, int qubitsTested) =>
        new RepeatFit(qubit, counts).Estimates(qubitsTested);

    private RepeatEstimates Estimates(int qubitsTested)
    {
        var probability = RepeatTests.FitProbability(_rates);
        var preparation = Preparation();
        var estimates = new RepeatEstimates
        {
            Reads = ReadChain.Reads,
            Preparation = preparation,
            Leaked = Leaked(),
            Least = Math.Clamp(Least(_population.Value - _excitation.Value), 0, preparation.Value),
            Most = Math.Clamp(Most(_population.Value, _relaxation.Value), preparation.Value, Ceiling),
            Readout0 = _rates.Estimate(Rate.Misread0),
            Readout1 = _rates.Estimate(Rate.Misread1),
            Excitation = _excitation,
            Relaxation = _relaxation,
            FitProbability = probability,
            Fits = !Significance.Rejects(probability, qubitsTested),
            Covariance = Covariance(preparation),
        };
        return estimates.Fits ? estimates : WithoutModel(estimates);
    }

    private Estimate Preparation()
    {
        var unbounded = (_population.Value - _earlyShare * _excitation.Value) / Kept;
        var value = Math.Clamp(unbounded, 0, Math.Min(Ceiling, _qubit.Spam.LargestPreparationError));
        var variance = Along(first => Along(second => _rates.Covariance(first, second)));
        return new Estimate(value, Math.Min(Ceiling, Math.Sqrt(variance)))
        {
            Lower = Math.Clamp(Least(LowestDifference()), 0, value),
            Upper = Math.Clamp(Most(_population.Upper!.Value, _relaxation.Upper!.Value), value, Ceiling),
            AtBoundary = value == 0 || value < unbounded,
        };
    }

    private Estimate? Leaked()
    {
        if (_leaked is null)
            return null;
        var upper = Math.Min(1, _leaked.Upper!.Value / StayingLeaked);
        return _leaked with { Upper = upper };
    }

    /// <summary>Without the X, every start in 1 may have been a leaked one.</summary>
    private double Least(double populationLessExcitation)
    {
        if (_leaked is null)
            return 0;
        var decayed = _leaked.Value / StayingLeaked - _leaked.Value;
        return (populationLessExcitation - decayed) / (1 - _excitation.Value);
    }

    private static double Most(double population, double relaxation) =>
        relaxation < 1 ? population / (1 - relaxation) : Ceiling;

    /// <summary>The lower end of p − u, from the uneven intervals of both (Zou and Donner's MOVER).</summary>
    private double LowestDifference()
    {
        var below = _population.Value - _population.Lower!.Value;
        var above = _excitation.Upper!.Value - _excitation.Value;
        var shared = 2 * _rates.Correlation(Rate.WrongStart0, Rate.Excitation) * below * above;
        return _population.Value - _excitation.Value - Math.Sqrt(Math.Max(0, below * below + above * above - shared));
    }

    /// <summary>
    /// The share of a read's back-action that comes before it looks. Early relaxation shows as extra wrong starts after
    /// 1, and the excitation is taken to divide alike. It places the value within the interval, and moves neither end.
    /// </summary>
    private double EarlyShare()
    {
        const double Unknown = 0.5;
        var extra = _rates[Rate.WrongStart1] - _rates[Rate.WrongStart0];
        var extraIfAll = _relaxation.Value - _excitation.Value;
        var noise = _rates.VarianceOfDifference(Rate.WrongStart0, Rate.WrongStart1);
        var gain = extraIfAll / (extraIfAll * extraIfAll + noise / VarianceOfUnknownShare);
        return Math.Clamp(Unknown + gain * (extra - Unknown * extraIfAll), 0, 1);
    }

    /// <summary>Combines a figure of each rate as δ_SP's slopes do.</summary>
    private double Along(Func<int, double> ofRate) =>
        (ofRate(Rate.WrongStart0) - _earlyShare * ofRate(Rate.Excitation)) / Kept;

    /// <summary>The model gives the correlations, and the estimates their own variances.</summary>
    private double[][] Covariance(Estimate preparation)
    {
        var deviation = Math.Sqrt(Along(first => Along(second => _rates.Covariance(first, second))));
        var correlation0 = Along(rate => _rates.WithFirstRead(rate, asked: 0)) / deviation;
        var correlation1 = Along(rate => _rates.WithFirstRead(rate, asked: 1)) / deviation;
        var scale = preparation.StdError!.Value / Math.Max(1, double.Hypot(correlation0, correlation1));
        var with0 = correlation0 * scale * _qubit.Spam0!.StdError!.Value;
        var with1 = correlation1 * scale * _qubit.Spam1!.StdError!.Value;
        return
        [
            [_qubit.Spam0.Variance, 0, with0],
            [0, _qubit.Spam1.Variance, with1],
            [with0, with1, preparation.Variance],
        ];
    }

    /// <summary>If the model fails, only the first read's errors still limit δ_SP.</summary>
    private RepeatEstimates WithoutModel(RepeatEstimates estimates)
    {
        var preparation = estimates.Preparation;
        var most = Math.Clamp(_qubit.Spam.LargestPreparationError, estimates.Most, Ceiling);
        var noise = Uncertain.Z95 * Math.Sqrt(Math.Min(_qubit.Spam0!.Variance, _qubit.Spam1!.Variance));
        var upper = Math.Clamp(most + noise, preparation.Upper!.Value, Ceiling);
        return estimates with { Preparation = preparation with { Lower = 0, Upper = upper }, Least = 0, Most = most };
    }
}
