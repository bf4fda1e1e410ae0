namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Which of Landa's models to fit, and from what prior.</summary>
internal sealed record BayesOptions
{
    private const int WithoutPulseErrors = 5;
    private const int WithPulseErrors = 7;
    private const int MostRepetitions = 100;

    /// <summary>5, or 7 to include the pulse errors ε and θ.</summary>
    public int Parameters { get; init; } = WithPulseErrors;

    /// <summary>The paper's n: the long sequences have 4n and 4n + 1 pulses.</summary>
    public int Repetitions { get; init; } = 8;

    /// <summary>
    /// The ends of a uniform prior for any of x0, y0, z0, pi0, piZ, epsilon and theta. The others keep their wide
    /// defaults. Those are ±0.3 for x0 and y0, 0.5 to 1 for z0, 0.1 to 0.9 for pi0, 0.02 to 0.5 for piZ, 0 to 0.05 for
    /// epsilon, and ±0.4 / repetitions, at most ±0.2, for theta.
    /// </summary>
    public IReadOnlyDictionary<string, double[]>? Priors { get; init; }

    internal static BayesOptions OfSpamAlone { get; } = new() { Parameters = WithoutPulseErrors };

    internal bool FitsPulseErrors() => Parameters != WithoutPulseErrors;

    internal void Check()
    {
        Require.That(
            Parameters is WithoutPulseErrors or WithPulseErrors,
            $"bayes.parameters is {Parameters}; choose 5 or 7."
        );
        Require.That(
            Repetitions is >= 1 and <= MostRepetitions,
            $"bayes.repetitions is {Repetitions}; give 1 to {MostRepetitions}."
        );

        // Making the prior checks its ends.
        _ = new BayesPrior(this);
    }
}
