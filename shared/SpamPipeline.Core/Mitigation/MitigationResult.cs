using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Models;

namespace SpamPipeline.Core;

/// <summary>Mitigated counts. Keys are written as those of the counts were.</summary>
public sealed record MitigationResult
{
    internal MitigationResult() { }

    /// <summary>The calibration that was used.</summary>
    public CalibrationReference Calibration { get; internal init; } = new(null, null);

    /// <summary>The method that was used.</summary>
    public MitigationMethod Method { get; internal init; }

    /// <summary>The number of shots in the counts.</summary>
    public long Shots { get; internal init; }

    /// <summary>How the counts were read.</summary>
    public InputSummary? Input { get; internal init; }

    /// <summary>The counts as they were read, under this result's keys, if a request asked for them.</summary>
    public IReadOnlyDictionary<string, double>? RawCounts { get; internal init; }

    /// <summary>
    /// A true distribution, without its zeros. Either estimator biases it, so take expectation values from
    /// <see cref="Expectations"/>.
    /// </summary>
    public IReadOnlyDictionary<string, double> Probabilities { get; internal init; } = new Dictionary<string, double>();

    /// <summary>
    /// The exact inverse: of every outcome up to 12 bits, and beyond that of those in <see cref="Probabilities"/>.
    /// It is empty if the mixture was used where the inverse would overflow or take too long.
    /// </summary>
    public IReadOnlyDictionary<string, double> QuasiProbabilities { get; internal init; } =
        new Dictionary<string, double>();

    /// <summary>One for each observable, in order.</summary>
    public IReadOnlyList<Expectation> Expectations { get; internal init; } = [];

    /// <summary>One for each marginal that was asked for, in order.</summary>
    public IReadOnlyList<Marginal> Marginals { get; internal init; } = [];

    /// <summary>The share of the shots that truly met the conditions; null if there were none.</summary>
    public Estimate? Kept { get; internal init; }

    /// <summary>Reasons to doubt the result.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    /// <summary>The physical qubits of each cluster of correlated readout that was used; null if none was.</summary>
    public IReadOnlyList<IReadOnlyList<int>>? Clusters { get; internal init; }

    /// <summary>The inverse or the mixture, whichever found <see cref="Probabilities"/>; null without them.</summary>
    public DistributionEstimator? Estimator { get; internal init; }

    /// <summary>Why that estimator was used; null if it was simply asked for.</summary>
    public string? EstimatorReason { get; internal init; }

    /// <summary>The estimate behind the probabilities.</summary>
    internal DistributionEstimate Distribution { get; init; } = DistributionEstimate.None;

    /// <summary>Whether the errors were taken from an empty circuit's twirled counts.</summary>
    internal bool IsByReference { get; init; }

    /// <summary>The same values without mitigation, if they were asked for.</summary>
    internal MitigationResult? Raw { get; init; }
}

/// <summary>A part of an estimate's interval.</summary>
public enum ErrorSource
{
    /// <summary>The circuit's own shot noise.</summary>
    Shots,

    /// <summary>The scatter between twirling masks.</summary>
    Masks,

    /// <summary>The shot noise of the calibration, or of the reference.</summary>
    Calibration,

    /// <summary>How far the errors may have moved since they were measured.</summary>
    Drift,

    /// <summary>What is not known of δ_SP.</summary>
    Preparation,

    /// <summary>The orders of δ_SP that the flipped circuits leave.</summary>
    Flips,

    /// <summary>The state of a cluster's member that was not measured.</summary>
    Cluster,

    /// <summary>The sampling of an experiment's variants.</summary>
    Variants,

    /// <summary>Leaked starts, and what a read within a circuit does to its qubit.</summary>
    Disturbance,

    /// <summary>The branches that misreads made the circuit take.</summary>
    Steering,
}

/// <summary>An unbiased estimate of an observable.</summary>
/// <param name="Observable">The observable, as text.</param>
/// <param name="Value">The estimate. Noise can take it outside the observable's range.</param>
/// <param name="StdError">The standard error from the counts' shot noise and the calibration's.</param>
public sealed record Expectation(string Observable, double Value, double StdError)
{
    /// <summary>The part of the standard error that more shots of this circuit would shrink.</summary>
    public double ShotError { get; init; }

    /// <summary>The part of the standard error that a better calibration would shrink.</summary>
    public double CalibrationError { get; init; }

    /// <summary>The standard deviation from the errors' drift, which the standard error leaves out.</summary>
    public double DriftError { get; init; }

    /// <summary>The lower end of a 95% interval that also holds drift, and what is not known of δ_SP.</summary>
    public double Lower { get; init; }

    /// <summary>The upper end of that interval.</summary>
    public double Upper { get; init; }

    /// <summary>The largest part of that interval.</summary>
    public ErrorSource Dominant { get; init; }

    /// <summary>What would narrow that part.</summary>
    public string Advice =>
        Dominant switch
        {
            ErrorSource.Shots => "Take more shots of the circuit.",
            ErrorSource.Masks => "Use balanced masks, more of them than there are bits, and give them as twirls.",
            ErrorSource.Calibration => "Take more shots of the calibration, or of the reference.",
            ErrorSource.Drift => "Measure the readout errors in the same job as the circuit, as a reference does.",
            ErrorSource.Preparation => "Measure the preparation error with a repeat sweep, and leave method out.",
            ErrorSource.Flips => "Add circuits that flip two or more qubits.",
            ErrorSource.Cluster => "Measure every qubit of the clusters.",
            ErrorSource.Variants => "Ask for more shots or a finer precision, which also draws more variants.",
            ErrorSource.Steering => "Run the circuit through Estimator or sample, which remove the wrong branches.",
            _ => "Use qubits that leak less, and reset a qubit after reading it if you can.",
        };

    /// <summary>The value without mitigation, if a request asked for the raw counts.</summary>
    public double? Raw { get; internal init; }

    /// <summary>About how far one shot of the rarer kind moves the value.</summary>
    internal double ShotStep { get; init; }

    /// <summary>The part of the interval that is for what is not known of δ_SP.</summary>
    internal Leeway OfPreparation { get; init; }

    /// <summary>Its other parts that are bounded and not random.</summary>
    internal Leeway OfAssumptions { get; init; }

    /// <summary>About the most preparation error that the flipped circuits leave, for want of larger sets.</summary>
    internal double HigherOrderBias { get; init; }
}

/// <summary>The distribution of a few bits. The first of them takes bit 0's place in the keys.</summary>
/// <param name="Bits">The classical bits.</param>
/// <param name="Qubits">The physical qubits behind them.</param>
/// <param name="Probabilities">The nearest true distribution, without its zeros.</param>
/// <param name="QuasiProbabilities">The unbiased estimate of every outcome.</param>
/// <param name="StdErrors">Those estimates' standard errors, from the counts' shot noise and the calibration's.</param>
public sealed record Marginal(
    IReadOnlyList<int> Bits,
    IReadOnlyList<int> Qubits,
    IReadOnlyDictionary<string, double> Probabilities,
    IReadOnlyDictionary<string, double> QuasiProbabilities,
    IReadOnlyDictionary<string, double> StdErrors
)
{
    /// <summary>Their standard deviations from the errors' drift.</summary>
    public IReadOnlyDictionary<string, double> DriftErrors { get; init; } = new Dictionary<string, double>();

    /// <summary>The lower ends of 95% intervals that also hold drift, and what is not known of δ_SP.</summary>
    public IReadOnlyDictionary<string, double> Lower { get; init; } = new Dictionary<string, double>();

    /// <summary>The upper ends of those intervals.</summary>
    public IReadOnlyDictionary<string, double> Upper { get; init; } = new Dictionary<string, double>();

    /// <summary>Each outcome, as the expectation value of its projector.</summary>
    internal IReadOnlyList<Expectation> Estimates { get; init; } = [];
}
