namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>How far a posterior can be trusted.</summary>
internal enum BayesStatus
{
    /// <summary>The model explains the data.</summary>
    Ok,

    /// <summary>A parameter is pressed against an end of its prior, which then shapes the result.</summary>
    AtPriorEdge,

    /// <summary>No point of the prior explains the data. Do not use the estimates.</summary>
    PoorFit,
}

/// <summary>
/// The detector's element for outcome 0, π₀·I + π_x·X + π_y·Y + π_z·Z, if preparation and gates are perfect (Landa et
/// al., App. A).
/// </summary>
/// <param name="Pi0">The coefficient of I.</param>
/// <param name="PiX">The coefficient of X.</param>
/// <param name="PiY">The coefficient of Y.</param>
/// <param name="PiZ">The coefficient of Z.</param>
internal sealed record DirectPovm(Estimate Pi0, Estimate PiX, Estimate PiY, Estimate PiZ);

/// <summary>A qubit's posterior: each parameter's mean, standard deviation and central 95% credible interval.</summary>
internal sealed record BayesEstimates : QubitResult
{
    /// <summary>The initial Bloch vector's x component.</summary>
    public required Estimate X0 { get; init; }

    /// <summary>The initial Bloch vector's y component.</summary>
    public required Estimate Y0 { get; init; }

    /// <summary>The initial Bloch vector's z component, 1 − 2δ_SP.</summary>
    public required Estimate Z0 { get; init; }

    /// <summary>π₀ in P(0) = π₀ + π_z·z.</summary>
    public required Estimate Pi0 { get; init; }

    /// <summary>π_z in P(0) = π₀ + π_z·z.</summary>
    public required Estimate PiZ { get; init; }

    /// <summary>The fraction by which a pulse shrinks the Bloch vector; null for five parameters.</summary>
    public Estimate? Epsilon { get; init; }

    /// <summary>The radians by which a quarter turn goes too far; null for five parameters.</summary>
    public Estimate? Theta { get; init; }

    /// <summary>How far the posterior can be trusted.</summary>
    public BayesStatus Status { get; init; }

    /// <summary>The parameters that are pressed against their prior.</summary>
    public IReadOnlyList<string>? AtPriorEdge { get; init; }

    /// <summary>
    /// Whether the sweep measured z₀. If not, z₀ and π_z are the prior's, and only their product is measured.
    /// </summary>
    public bool Z0Measured { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public double? FitProbability { get; init; }

    /// <summary>How many independent draws the posterior's samples were worth.</summary>
    public int? EffectiveSamples { get; init; }

    /// <summary>The covariance of x0, y0, z0, pi0, piZ, epsilon and theta.</summary>
    public double[][]? Covariance { get; init; }

    /// <summary>The same counts read the other way: as a non-classical detector and a perfect preparation.</summary>
    public DirectPovm? DirectPovm { get; init; }

    /// <summary>The method that measured z₀, if the sweep had the repeat protocol.</summary>
    public PreparationMethod? Z0Method { get; init; }

    internal override double? UnjudgedFit => FitProbability;
}
