using SpamPipeline.Core.Mitigation;

namespace SpamPipeline.Core;

/// <summary>Which errors are removed.</summary>
public enum MitigationMethod
{
    /// <summary>
    /// Inverts the combined errors, as other tools do. It treats preparation error as if it happened last.
    /// </summary>
    Combined,

    /// <summary>Inverts the readout errors alone, and leaves the preparation error in.</summary>
    Readout,

    /// <summary>
    /// Inverts the readout errors, and removes the preparation error with flipped circuits (Yu and Wei).
    /// </summary>
    Separate,

    /// <summary>
    /// Inverts SPAM and the average gate noise of a given depth (Shaib et al.). It is exact only for random
    /// single-qubit Clifford circuits.
    /// </summary>
    Pauli,
}

/// <summary>Which SPAM factors the pauli method uses.</summary>
public enum PauliSpam
{
    /// <summary>One set for all inputs, and each qubit's own readout asymmetry. It works at any width.</summary>
    Averaged,

    /// <summary>
    /// A set for each input, as in the paper. The qubits must lie in one measured group of up to five.
    /// </summary>
    Input,
}

/// <summary>How a result's probabilities are found. Observables and marginals always use the inverse.</summary>
public enum DistributionEstimator
{
    /// <summary>The nearest true distribution to the exact inverse of the readout matrix.</summary>
    Inverse,

    /// <summary>Fits peaks and their misreadings, and so can find outcomes that were never read right.</summary>
    Mixture,

    /// <summary>Whichever of the two suits the counts.</summary>
    Auto,
}

/// <summary>The counts of the same circuit with an X first on some physical qubits, measured or not.</summary>
/// <param name="Qubits">The qubits that were flipped.</param>
/// <param name="Counts">The counts.</param>
public sealed record FlippedCounts(IReadOnlyList<int> Qubits, Counts Counts);

/// <summary>The condition that just so many of some classical bits are truly ones.</summary>
/// <param name="Bits">The classical bits.</param>
/// <param name="Ones">The number of ones.</param>
public sealed record ConservedOnes(IReadOnlyList<int> Bits, int Ones);

/// <summary>What to compute, beyond the distribution.</summary>
public sealed record MitigationOptions
{
    /// <summary>
    /// By default <see cref="MitigationMethod.Separate"/> if there are flipped circuits. Otherwise it is
    /// <see cref="MitigationMethod.Readout"/> for each qubit whose δ_SP is known, and
    /// <see cref="MitigationMethod.Combined"/> for the rest.
    /// </summary>
    public MitigationMethod? Method { get; init; }

    /// <summary>The circuit's number of single-qubit layers, for <see cref="MitigationMethod.Pauli"/>.</summary>
    public int? Depth { get; init; }

    /// <summary>The SPAM factors for <see cref="MitigationMethod.Pauli"/>; averaged by default.</summary>
    public PauliSpam? Spam { get; init; }

    /// <summary>Observables whose expectation values are wanted.</summary>
    public IReadOnlyList<Observable> Observables { get; init; } = [];

    /// <summary>Sets of up to ten classical bits whose distributions are wanted.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Marginals { get; init; } = [];

    /// <summary>
    /// Whether to compute the distribution of all the bits. Observables and marginals do not need it.
    /// </summary>
    public bool Distribution { get; init; } = true;

    /// <summary>
    /// True if the measurements were twirled and the flips are undone. By default the counts say, as those of
    /// <see cref="Counts.FromTwirls"/> and of IBM's documents do.
    /// </summary>
    public bool? Twirled { get; init; }

    /// <summary>
    /// An empty circuit's twirled counts, by whose parities the circuit's are divided. Unless the method is
    /// <see cref="MitigationMethod.Combined"/>, the calibration's δ_SP is taken out of them first.
    /// </summary>
    public Counts? Reference { get; init; }

    /// <summary>When the counts were taken. Without it, the intervals take the calibration to be old.</summary>
    public DateTimeOffset? CountsTime { get; init; }

    /// <summary>
    /// The share of themselves by which the errors may have moved since they were measured, as a standard deviation.
    /// By default it follows from their age and the device's history.
    /// </summary>
    public double? Drift { get; init; }

    /// <summary>Flipped circuits. One that flips several qubits needs those of all its subsets.</summary>
    public IReadOnlyList<FlippedCounts> Flipped { get; init; } = [];

    /// <summary>Whether to use the calibration's clusters of correlated readout.</summary>
    public bool Correlations { get; init; } = true;

    /// <summary>How the probabilities are found; by default, as suits the counts.</summary>
    public DistributionEstimator Estimator { get; init; } = DistributionEstimator.Auto;

    /// <summary>The true value, 0 or 1, that each of some classical bits must have. Results are conditional.</summary>
    public IReadOnlyDictionary<int, int>? Postselect { get; init; }

    /// <summary>The numbers of ones that groups of classical bits must truly have. Results are conditional.</summary>
    public IReadOnlyList<ConservedOnes> Conserve { get; init; } = [];

    internal IReadOnlyList<SteeringRead> Steering { get; init; } = [];

    /// <summary>Whether the counts are known to come from a simulator.</summary>
    internal bool OnSimulator { get; init; }

    internal bool AsksForErrorBars => Observables.Count + Marginals.Count > 0;
}
