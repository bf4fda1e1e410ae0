using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using static SpamPipeline.Core.Protocols.Bayes.BayesPrior;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Landa et al.'s Bayesian estimate of one qubit's preparation, readout and pulse errors.</summary>
internal static class BayesFit
{
    /// <summary>A healthy qubit is marked this often: once in about sixty sweeps of 156 qubits.</summary>
    private const double PoorFitBelow = 1e-4;

    private const int FewestEffectiveSamples = 200;

    /// <summary>Computes the posterior.</summary>
    /// <param name="counts">
    /// The zeros and the shots of each sequence: id, x90p, x90m, y90p and y90m; and either x for five parameters,
    /// or x90p^2, x90p^4n and x90p^(4n+1) for seven.
    /// </param>
    /// <param name="options">The model and the prior.</param>
    /// <param name="z0">
    /// An independent measurement of z₀ = 1 − 2δ_SP, with its standard error. Without one, the prior decides z₀.
    /// </param>
    /// <param name="seed">The sampler's seed.</param>
    /// <exception cref="InvalidInputException">
    /// A sequence is missing, or a count or an option is out of range.
    /// </exception>
    public static BayesEstimates Fit(
        IReadOnlyDictionary<string, (long Zeros, long Shots)> counts,
        BayesOptions? options = null,
        Estimate? z0 = null,
        long seed = 0
    )
    {
        options ??= new BayesOptions();
        options.Check();
        Require.That(z0 is null or { StdError: > 0 }, "A measured z0 needs a standard error above zero.");
        var data = Array.ConvertAll(BayesSequence.For(options), sequence => SequenceCounts.Find(sequence, counts));

        // The data fix one coordinate fewer than there are parameters.
        var size = options.Parameters;
        var likelihood = new BayesLikelihood(data, dimension: size - 1);
        var prior = new BayesPrior(options);
        var samples = new BayesSampler(likelihood, prior, z0, Seeds.Stream(seed, "bayes")).Draw();
        Require.That(samples.Count > 0, "The priors are too narrow to sample; widen them.");

        var (mean, covariance) = samples.Moments();
        var estimates = Estimates(mean, covariance, samples.Intervals(size));
        var fitProbability = FitProbability(mean[BayesSampler.Deviance], likelihood.Dimension, z0 is not null);
        var effectiveSamples = samples.EffectiveSize();
        string[] edges = [.. Names.Take(size).Where((_, i) => prior.LeansOnEdge(i, estimates[i]))];
        return new BayesEstimates
        {
            X0 = estimates[X0],
            Y0 = estimates[Y0],
            Z0 = estimates[Z0],
            Pi0 = estimates[Pi0],
            PiZ = estimates[PiZ],
            Epsilon = estimates.ElementAtOrDefault(Epsilon),
            Theta = estimates.ElementAtOrDefault(Theta),
            Status = Status(fitProbability, effectiveSamples, leansOnEdge: edges.Length > 0),
            AtPriorEdge = edges.Length > 0 ? edges : null,
            Z0Measured = z0 is not null,
            FitProbability = fitProbability,
            EffectiveSamples = (int)effectiveSamples,
            Covariance = covariance.SubMatrix(0, size, 0, size).ToRowArrays(),
            DirectPovm = Direct(data, options),
        };
    }

    private static Estimate[] Estimates(
        double[] mean,
        Matrix<double> covariance,
        IEnumerable<(double Lower, double Upper)> intervals
    )
    {
        Estimate Of((double Lower, double Upper) interval, int i) =>
            new(mean[i], Math.Sqrt(covariance[i, i])) { Lower = interval.Lower, Upper = interval.Upper };
        return [.. intervals.Select(Of)];
    }

    /// <summary>
    /// Averaged over the posterior, the deviance is its minimum plus one for each measured coordinate. Both models have
    /// two degrees of freedom to spare, for which the tail of χ² is exp(−χ²/2).
    /// </summary>
    private static double FitProbability(double meanDeviance, int dimension, bool z0Measured)
    {
        var leastDeviance = Math.Max(0, meanDeviance - dimension - (z0Measured ? 1 : 0));
        return Math.Exp(-leastDeviance / 2);
    }

    private static BayesStatus Status(double fitProbability, double effectiveSamples, bool leansOnEdge)
    {
        if (fitProbability < PoorFitBelow || effectiveSamples < FewestEffectiveSamples)
            return BayesStatus.PoorFit;
        return leansOnEdge ? BayesStatus.AtPriorEdge : BayesStatus.Ok;
    }

    /// <summary>Eqs. A7 and A8.</summary>
    private static DirectPovm Direct(SequenceCounts[] data, BayesOptions options)
    {
        // Each sequence's shot noise is a source of its own.
        Uncertain Frequency(BayesSequence sequence)
        {
            var source = Array.FindIndex(data, counts => counts.Sequence == sequence);
            var measured = Estimate.OfRate(data[source].Frequency, data[source].Shots);
            var responses = new double[data.Length];
            responses[source] = measured.StdError!.Value;
            return new Uncertain(measured.Value, responses);
        }

        var pi0 = (Frequency(BayesSequence.Identity) + Frequency(BayesSequence.HalfTurn(options))) / 2;
        var piX = Frequency(BayesSequence.Y90Plus) - pi0;
        var piY = Frequency(BayesSequence.X90Minus) - pi0;
        var piZ = Frequency(BayesSequence.Identity) - pi0;
        return new DirectPovm(pi0.Within(0, 1), piX.Within(-1, 1), piY.Within(-1, 1), piZ.Within(-1, 1));
    }
}
