using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>What is taken to have gone wrong in one circuit's counts, and the estimates that undo it.</summary>
internal interface INoiseModel
{
    MitigationMethod Method { get; }

    /// <summary>The parts of the calibration that the estimates so far rest on; null if none.</summary>
    Reliance? Reliance { get; }

    /// <summary>The share of shots that meet the conditions, if the results have any.</summary>
    Estimate? Kept => null;

    /// <summary>An unbiased estimate of each observable. Asking for them together lets them share work.</summary>
    Response[] Estimate(IReadOnlyList<BitObservable> observables);

    /// <summary>The model of a few bits, which become its first. It may keep others after them.</summary>
    INoiseModel On(IReadOnlyList<int> bits);

    /// <summary>The distribution of all the bits.</summary>
    DistributionEstimate Invert(DistributionEstimator estimator);

    /// <summary>Where the model itself falls short for this request. Ask after all the estimates.</summary>
    IEnumerable<Warning> Doubts(MitigationOptions options);
}
