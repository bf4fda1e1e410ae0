using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;

namespace SpamPipeline.Core.Requests;

internal sealed record FlippedRequest(
    IReadOnlyList<int> Qubits,
    CountsSource Counts,
    long? Shots = null,
    int? Circuit = null
);

/// <summary>One circuit's counts, and what is wanted of them.</summary>
internal record CircuitRequest : CountsFormat
{
    [Most(RequestQubits.MostEntries)]
    public RequestQubits? Qubits { get; init; }

    public CountsSource? Counts { get; init; }

    /// <summary>In place of counts: each mask, with its counts as they were read.</summary>
    public CountsSource? Twirls { get; init; }

    /// <summary>Whether the counts were twirled, and their flips undone. By default their document says.</summary>
    public bool? Twirled { get; init; }

    /// <summary>The empty circuit's counts or twirls.</summary>
    public CountsSource? Reference { get; init; }

    [Most(Limits.ObservableTerms)]
    public IReadOnlyList<Observable>? Observables { get; init; }

    [Most(Limits.MarginalOutcomes)]
    public IReadOnlyList<IReadOnlyList<int>>? Marginals { get; init; }

    [Most(Limits.FlippedCircuits)]
    public IReadOnlyList<FlippedRequest>? Flipped { get; init; }

    /// <summary>The true value that each of some classical bits must have.</summary>
    public JsonElement? Postselect { get; init; }

    /// <summary>The numbers of ones that groups of classical bits must truly have.</summary>
    public JsonElement? Conserve { get; init; }

    /// <summary>The reads that steered a dynamic circuit.</summary>
    public IReadOnlyList<SteeringRead>? Steering { get; init; }

    public MitigationMethod? Method { get; init; }

    public int? Depth { get; init; }

    public PauliSpam? Spam { get; init; }

    public bool? Distribution { get; init; }

    /// <summary>How the probabilities are found; by default, as suits the counts.</summary>
    public DistributionEstimator? Estimator { get; init; }

    /// <summary>The share of themselves by which the errors may have moved; by default, as their age says.</summary>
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

    public string? CalibrationId { get; init; }

    /// <summary>When the counts were taken.</summary>
    public DateTimeOffset? At { get; init; }
}

/// <summary>The body of POST /mitigate/batch: a list of circuits, or a document of several in counts.</summary>
internal sealed record BatchRequest : MitigationRequest
{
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
internal sealed record FlipPlanRequest(
    string Device,
    IReadOnlyList<int> Qubits,
    long Shots = 100_000,
    int Order = 1,
    int? MaxCircuits = null,
    string? CalibrationId = null,
    DateTimeOffset? At = null
);
