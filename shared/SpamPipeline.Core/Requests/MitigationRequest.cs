using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;

namespace SpamPipeline.Core.Requests;

/// <summary>The counts of a circuit with an X first on these physical qubits, measured or not.</summary>
internal sealed record FlippedRequest(
    IReadOnlyList<int> Qubits,
    CountsSource Counts,
    long? Shots = null,
    int? Circuit = null
);

/// <summary>One circuit's counts, and what is wanted of them.</summary>
internal record CircuitRequest : CountsFormat
{
    private const int LeastOutcomesOfMarginal = 2;

    /// <summary>
    /// The physical qubit behind each classical bit, as a list from bit 0 with null for a bit to sum over, or as M3's
    /// mapping from bits to qubits. A batch may give one for each circuit. By default they are those that the document
    /// names. Skipped bits are left out of the reply's keys, but renumber nothing in Z[k] or in marginals.
    /// </summary>
    [Most(RequestQubits.MostEntries)]
    public RequestQubits? Qubits { get; init; }

    public CountsSource? Counts { get; init; }

    /// <summary>
    /// In place of counts: a list with each mask, written as the keys are, and its counts as they were read.
    /// </summary>
    public CountsSource? Twirls { get; init; }

    /// <summary>Whether the counts were twirled, and their flips undone. By default their document says.</summary>
    public bool? Twirled { get; init; }

    /// <summary>
    /// The empty circuit's counts or twirls. Beside it, depth, spam and correlations are refused, and a term may hold
    /// 12 projectors.
    /// </summary>
    public CountsSource? Reference { get; init; }

    /// <summary>
    /// Each is text such as 0.5*ZZ - I1 or Z[0] Z[5], an object of weights by string, or a list of [string, weight]
    /// pairs.
    /// </summary>
    [Most(Limits.ObservableTerms, InAll = Limits.BatchValues)]
    public IReadOnlyList<Observable>? Observables { get; init; }

    /// <summary>Lists of up to ten classical bits, whose distributions are wanted with error bars.</summary>
    [Most(Limits.MarginalOutcomes, InAll = Limits.BatchValues / LeastOutcomesOfMarginal)]
    public IReadOnlyList<IReadOnlyList<int>>? Marginals { get; init; }

    /// <summary>
    /// The counts of the same circuit with an X first on some physical qubits. A set of qubits needs the circuits of
    /// all its subsets.
    /// </summary>
    [Most(Limits.FlippedCircuits)]
    public IReadOnlyList<FlippedRequest>? Flipped { get; init; }

    /// <summary>The true value that each of some classical bits must have, as {"0":1} or "0=1, 3=0".</summary>
    public JsonElement? Postselect { get; init; }

    /// <summary>
    /// The numbers of ones that groups of classical bits must truly have, as [{"bits":[0,1,2,3],"ones":2}] or "0-3=2;
    /// 4-7=2". Two groups must lie apart, or one within the other.
    /// </summary>
    public JsonElement? Conserve { get; init; }

    /// <summary>The reads that steered a dynamic circuit.</summary>
    public IReadOnlyList<SteeringRead>? Steering { get; init; }

    /// <summary>
    /// By default separate with flipped circuits, and otherwise readout for each qubit whose δ_SP is known and combined
    /// for the rest. Asking for readout by name needs δ_SP for every qubit.
    /// </summary>
    public MitigationMethod? Method { get; init; }

    /// <summary>The circuit's number of layers, for the pauli method.</summary>
    public int? Depth { get; init; }

    /// <summary>The pauli method's SPAM factors.</summary>
    public PauliSpam? Spam { get; init; }

    /// <summary>False leaves out the probabilities, and finds only observables and marginals.</summary>
    public bool? Distribution { get; init; }

    /// <summary>How the probabilities are found; by default, as suits the counts.</summary>
    public DistributionEstimator? Estimator { get; init; }

    /// <summary>
    /// The share of themselves by which the errors may have moved, from 0 to 2. By default their age says, and a
    /// reference is taken to have no drift.
    /// </summary>
    public double? Drift { get; init; }

    /// <summary>False ignores the calibration's clusters.</summary>
    public bool? Correlations { get; init; }

    /// <summary>Whether the reply holds the counts as they were read, and each observable's raw value.</summary>
    public bool? RawCounts { get; init; }

    /// <summary>Takes from a batch what this circuit does not say itself.</summary>
    public CircuitRequest Within(CircuitRequest batch, QubitMap? batchQubits) =>
        this with
        {
            Qubits = Qubits ?? (batchQubits is null ? null : RequestQubits.Of(batchQubits)),
            Twirled = Twirled ?? batch.Twirled,
            Reference = Reference ?? batch.Reference,
            Observables = Observables ?? batch.Observables,
            Marginals = Marginals ?? batch.Marginals,
            Postselect = Postselect ?? batch.Postselect,
            Conserve = Conserve ?? batch.Conserve,
            Steering = Steering ?? batch.Steering,
            Method = Method ?? batch.Method,
            Depth = Depth ?? batch.Depth,
            Spam = Spam ?? batch.Spam,
            Distribution = Distribution ?? batch.Distribution,
            Estimator = Estimator ?? batch.Estimator,
            Drift = Drift ?? batch.Drift,
            Correlations = Correlations ?? batch.Correlations,
            RawCounts = RawCounts ?? batch.RawCounts,
            BitOrder = BitOrder ?? batch.BitOrder,
            Radix = Radix ?? batch.Radix,
            Shots = Shots ?? batch.Shots,
            Registers = Registers ?? batch.Registers,
            Widths = Widths ?? batch.Widths,
        };
}

/// <summary>The body of POST /mitigate.</summary>
internal record MitigationRequest : CircuitRequest
{
    /// <summary>It may be left out if there is a reference.</summary>
    public string? Device { get; init; }

    /// <summary>The calibration to use; by default the latest, or with at the last measured by then.</summary>
    public string? CalibrationId { get; init; }

    /// <summary>When the counts were taken; by default now.</summary>
    public DateTimeOffset? At { get; init; }
}

/// <summary>The body of POST /mitigate/batch: a list of circuits, or a document of several in counts.</summary>
internal sealed record BatchRequest : MitigationRequest
{
    /// <summary>Each takes what it lacks from the batch. One bad circuit refuses them all.</summary>
    [Most(Limits.BatchCircuits)]
    public IReadOnlyList<CircuitRequest>? Circuits { get; init; }

    public void Check()
    {
        var hasCircuits = Circuits is not null;
        var hasDocument = (Counts ?? Twirls) is not null;
        Require.That(
            hasCircuits != hasDocument,
            "Give either circuits, or counts with a document of several circuits."
        );
        Require.That(Flipped is null || hasDocument, "flipped belongs to each entry of circuits, not to the batch.");
        Require.NoNulls(Circuits, "circuits");
        Require.That(
            Circuits is null or { Count: > 0 and <= Limits.BatchCircuits },
            $"A batch has 1 to {Limits.BatchCircuits:N0} circuits."
        );
    }
}

internal sealed record BatchResult(CalibrationReference Calibration, IReadOnlyList<MitigationResult> Results);

/// <summary>The body of POST /mitigate/plan.</summary>
/// <param name="Device">The device whose calibration gives δ_SP.</param>
/// <param name="Qubits">Every physical qubit that the circuit acts on.</param>
/// <param name="Shots">The budget for the circuit and its flipped copies together; 100,000 by default.</param>
/// <param name="Order">The most qubits that one circuit may flip; 1 by default.</param>
/// <param name="MaxCircuits">The most flipped circuits to list.</param>
/// <param name="CalibrationId">
/// The calibration to use; by default the latest, or with at the last measured by then.
/// </param>
/// <param name="At">When the circuits will run; by default now.</param>
internal sealed record FlipPlanRequest(
    string Device,
    IReadOnlyList<int> Qubits,
    long Shots = 100_000,
    int Order = 1,
    int? MaxCircuits = null,
    string? CalibrationId = null,
    DateTimeOffset? At = null
);
