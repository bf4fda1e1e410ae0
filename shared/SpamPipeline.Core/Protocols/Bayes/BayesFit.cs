using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using static SpamPipeline.Core.Protocols.Bayes.BayesPrior;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Landa et al.'s Bayesian estimate of one qubit's preparation, readout and pulse errors.</summary>
internal static class BayesFit
{
    /// <summary>A healthy qubit is marked this often: once in about sixty sweeps of 156 qubits.</summary>
    private const double PoorFitBelow = 1e-4;

    /// <summary>Computes the posterior.</summary>
    /// <param name="counts">
    /// The zeros and the shots of each sequence: id, x90p, x90m, y90p and y90m; and either x for five parameters,
    /// or x90p^2, x90p^4n and x90p^(4n+1) for seven.
    /// </param>
    /// <param name="options">The model and the prior.</param>
    /// <param name="z0">An independent measurement of z₀ = 1 − 2δ_SP, with its standard error. Without one, the prior decides z₀.</param>
    /// <param name="seed">The sampler's seed.</param>
    /// <exception cref="InvalidInputException">A sequence is missing, or a count or an option is out of range.</exception>
    public static BayesEstimates Fit(
        IReadOnlyDictionary<string, (long Zeros, long Shots)> counts,
        BayesOptions? options = null,
        Estimate? z0 = null,
        long seed = 0
    )
    {
        (options ??= new BayesOptions()).Check();
        Require.That(z0 is null or { StdError: > 0 }, "A measured z0 needs a standard error above zero.");
        var data = BayesSequence
            .For(options)
            .Select(sequence =>
            {
                Require.That(
                    counts.TryGetValue(sequence.Name, out var count)
                        && count.Shots > 0
                        && count.Zeros >= 0
                        && count.Zeros <= count.Shots,
                    $"The sequence {sequence.Name} needs shots, and zeros from 0 to that number."
                );
                return (sequence, count.Zeros, count.Shots);
            })
            .ToList();

        var (prior, size) = (new BayesPrior(options), options.Parameters);
        var samples = new BayesSampler(
            new BayesLikelihood(data, size - 1),
            prior,
            z0,
            Seeds.Stream(seed, "bayes")
        ).Draw();
        Require.That(samples.Count > 0, "The priors are too narrow to sample; widen them.");
        var (mean, covariance) = samples.Moments();
        var estimates = samples
            .Intervals(size)
            .Select(
                (ends, i) =>
                    new Estimate(mean[i], Math.Sqrt(covariance[i, i])) { Lower = ends.Lower, Upper = ends.Upper }
            )
            .ToArray();

        // Averaged over the posterior, the deviance is its minimum plus one for each measured coordinate. Both models have two to spare.
        var misfit = Math.Max(0, mean[BayesSampler.Deviance] - (size - 1) - (z0 is null ? 0 : 1));
        var (fit, effective) = (Math.Exp(-misfit / 2), samples.EffectiveSize());
        string[] edges =
        [
            .. Enumerable.Range(0, size).Where(i => prior.LeansOnEdge(i, estimates[i])).Select(i => Names[i]),
        ];
        return new BayesEstimates
        {
            X0 = estimates[X0],
            Y0 = estimates[Y0],
            Z0 = estimates[Z0],
            Pi0 = estimates[Pi0],
            PiZ = estimates[PiZ],
            Epsilon = estimates.ElementAtOrDefault(Epsilon),
            Theta = estimates.ElementAtOrDefault(Theta),
            Status =
                fit < PoorFitBelow || effective < 200 ? BayesStatus.PoorFit
                : edges.Length > 0 ? BayesStatus.AtPriorEdge
                : BayesStatus.Ok,
            AtPriorEdge = edges.Length > 0 ? edges : null,
            Z0Measured = z0 is not null,
            FitProbability = fit,
            EffectiveSamples = (int)effective,
            Covariance = covariance.SubMatrix(0, size, 0, size).ToRowArrays(),
            DirectPovm = Direct([.. data.Select(row => (row.Zeros, row.Shots))]),
        };
    }

    /// <summary>Eqs. A7 and A8, from the sequences id, x, x90m and y90p.</summary>
    private static DirectPovm Direct((long Zeros, long Shots)[] counts)
    {
        Uncertain Frequency(int index)
        {
            var ((zeros, shots), responses) = (counts[index], new double[counts.Length]);
            responses[index] = Estimate.OfRate((double)zeros / shots, shots).StdError!.Value;
            return new Uncertain((double)zeros / shots, responses);
        }

        var pi0 = (Frequency(0) + Frequency(1)) / 2;
        return new DirectPovm(
            pi0.Within(0, 1),
            (Frequency(4) - pi0).Within(-1, 1),
            (Frequency(3) - pi0).Within(-1, 1),
            (Frequency(0) - pi0).Within(-1, 1)
        );
    }
}
