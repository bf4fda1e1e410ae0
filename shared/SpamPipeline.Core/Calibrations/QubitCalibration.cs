using System.Text.Json.Serialization;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core;

/// <summary>What can be done with a qubit.</summary>
public enum QubitStatus
{
    /// <summary>Everything that was asked for was measured.</summary>
    Ok,

    /// <summary>No neighbour could serve as its ancilla, so CNOTs could not measure its δ_SP.</summary>
    NoAncilla,

    /// <summary>
    /// Its reading tells nothing about its state, or the device lists it as broken. It cannot be mitigated.
    /// </summary>
    Dead,
}

/// <summary>One qubit's errors. What was not measured is null.</summary>
public sealed record QubitCalibration
{
    // A living qubit's contrast reaches this, and lies so many standard errors above zero.
    private const double LeastContrast = 0.05;
    private const double LeastContrastInStdErrors = 4;

    /// <summary>A derived error below this is zero but for rounding.</summary>
    private const double RoundingError = 1e-15;

    /// <summary>The physical qubit.</summary>
    [JsonPropertyOrder(-9)]
    public required int Qubit { get; init; }

    /// <summary>What can be done with it.</summary>
    [JsonPropertyOrder(-8)]
    public QubitStatus Status { get; init; }

    /// <summary>Why the status is not <see cref="QubitStatus.Ok"/>.</summary>
    [JsonPropertyOrder(-7)]
    public string? Reason { get; init; }

    /// <summary>
    /// When its combined errors were measured. Earlier than the calibration's time if they were carried forward.
    /// </summary>
    [JsonPropertyOrder(-6)]
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>P(read 1 | asked for 0): preparation and readout error combined.</summary>
    [JsonPropertyOrder(-5)]
    public Estimate? Spam0 { get; init; }

    /// <summary>P(read 0 | asked for 1): preparation and readout error combined.</summary>
    [JsonPropertyOrder(-4)]
    public Estimate? Spam1 { get; init; }

    /// <summary>The probability of starting in 1 when reset to 0, δ_SP.</summary>
    [JsonPropertyOrder(-3)]
    public Estimate? Preparation { get; init; }

    /// <summary>P(read 1 | truly 0), δ_M⁰.</summary>
    [JsonPropertyOrder(-2)]
    public Estimate? Readout0 { get; init; }

    /// <summary>P(read 0 | truly 1), δ_M¹.</summary>
    [JsonPropertyOrder(-1)]
    public Estimate? Readout1 { get; init; }

    /// <summary>
    /// The share of shots that start outside the qubit's two states, and read 1. It is part of <see cref="Spam0"/>, and
    /// of neither <see cref="Preparation"/> nor <see cref="Readout0"/>.
    /// </summary>
    public Estimate? Leaked { get; init; }

    /// <summary>The covariance of (spam0, spam1, preparation). Null means that they are independent.</summary>
    public double[][]? Covariance { get; init; }

    /// <summary>What the bayes protocol found.</summary>
    [JsonInclude]
    internal BayesEstimates? Bayes { get; init; }

    /// <summary>What the bounds protocol found.</summary>
    [JsonInclude]
    internal BoundsEstimates? Bounds { get; init; }

    /// <summary>What the detector protocol found.</summary>
    [JsonInclude]
    internal QubitDetector? Detector { get; init; }

    /// <summary>
    /// What the probe protocol saw: how often the states +X, +Y, 0 and 1 (the rows) read 1 in the bases X, Y and Z.
    /// </summary>
    [JsonInclude]
    internal double[][]? Probe { get; init; }

    /// <summary>What the separate protocol found.</summary>
    [JsonInclude]
    internal SeparateEstimates? Separate { get; init; }

    /// <summary>
    /// The covariance of this qubit's (spam0, spam1, preparation), as rows, with its ancilla's.
    /// Present when both qubits' values come from the same counts.
    /// </summary>
    [JsonInclude]
    internal double[][]? AncillaCovariance { get; init; }

    /// <summary>Whether its combined errors depend on its neighbour, or changed while they were measured.</summary>
    [JsonInclude]
    internal ReadoutChecks? ReadoutChecks { get; init; }

    /// <summary>Its combined errors when a carried <see cref="Preparation"/> was measured.</summary>
    [JsonInclude]
    internal CombinedErrors? SpamWithPreparation { get; init; }

    /// <summary>The carried values that its combined errors contradicted.</summary>
    [JsonInclude]
    internal IReadOnlyList<SetAside>? SetAside { get; init; }

    /// <summary>True if its combined errors came from the simulator.</summary>
    public bool? Simulated { get; init; }

    /// <summary>True if its <see cref="Preparation"/> came from the simulator.</summary>
    public bool? PreparationSimulated { get; init; }

    /// <summary>True if its <see cref="Preparation"/> is the provider's figure, and not a sweep's.</summary>
    public bool? PreparationReported { get; init; }

    /// <summary>
    /// Whether the provider reports the benchmark of its x or sx gate as stale or failed. Null if nothing is reported.
    /// </summary>
    public bool? UncalibratedGates { get; init; }

    /// <summary>True if its combined errors came without a time, so that theirs is only that of their import.</summary>
    public bool? Undated { get; init; }

    /// <summary>True if its <see cref="Preparation"/> was carried from such an import.</summary>
    [JsonInclude]
    internal bool? PreparationUndated { get; init; }

    /// <summary>
    /// How far its errors move between calibrations, as the standard deviation of their logarithm. It is worked out
    /// from the device's history, and is null without one.
    /// </summary>
    public double? Wander { get; init; }

    /// <summary>What the repeat protocol found.</summary>
    [JsonInclude]
    internal RepeatEstimates? Repeat { get; init; }

    /// <summary>Which method gave <see cref="Preparation"/>. Null unless the repeat protocol had a say.</summary>
    [JsonInclude]
    internal PreparationSource? PreparationSource { get; init; }

    /// <summary>What the separate and repeat protocols found when they were last compared.</summary>
    [JsonInclude]
    internal CrossCheck? CrossCheck { get; init; }

    /// <summary>What the parallel protocol found.</summary>
    [JsonInclude]
    internal ParallelEstimates? Parallel { get; init; }

    /// <summary>What the pingpong protocol found.</summary>
    [JsonInclude]
    internal PingPongEstimates? Pingpong { get; init; }

    /// <summary>What the cooling protocol found.</summary>
    [JsonInclude]
    internal CoolingEstimates? Cooling { get; init; }

    /// <summary>Its read by the device's own mid-circuit instruction. All other errors are the final read's.</summary>
    [JsonInclude]
    internal MidCircuitRead? MidCircuit { get; init; }

    /// <summary>What each further protocol found, by its name.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<string, NamedEstimates>? Results { get; init; }

    /// <summary>Whether the value of its δ_SP is the repeat protocol's.</summary>
    internal bool UsesRepeat => PreparationSource?.Method == PreparationMethod.Repeat;

    internal CombinedErrors Combined => new(Spam0!, Spam1!);

    internal ReadoutMatrix Spam => new(Spam0!.Value, Spam1!.Value) { Leaked = Leaked?.Value ?? 0 };

    internal double[][] CovarianceOrDiagonal =>
        Covariance
        ??
        [
            [Spam0?.Variance ?? 0, 0, 0],
            [0, Spam1?.Variance ?? 0, 0],
            [0, 0, Preparation?.Variance ?? 0],
        ];

    /// <summary>Whether nothing says how far off its δ_SP may be. A reported one has its interval.</summary>
    internal bool LacksPreparationErrorBar => Preparation is { StdError: null } && PreparationReported is not true;

    /// <summary>Whether it has a δ_SP that is not the stand-in for one that was set aside.</summary>
    internal bool HasOwnPreparation => Preparation is not null && !HasSetAside(CarriedPart.Preparation);

    /// <summary>What a read by one instruction does to the qubit, if repeated reads have shown that.</summary>
    internal (Estimate Excitation, Estimate Relaxation)? ReadsBy(string instruction) =>
        this switch
        {
            { Repeat: { } plain } when instruction == "measure" => (plain.Excitation, plain.Relaxation),
            { MidCircuit: { Excitation: { } up, Relaxation: { } down } own } when own.Instruction == instruction => (
                up,
                down
            ),
            _ => null,
        };

    internal bool HasSetAside(CarriedPart part) => SetAside?.Any(note => note.Parameter == part) == true;

    /// <summary>Leaves out δ_SP, and all that rests on it.</summary>
    internal QubitCalibration WithoutPreparation() =>
        this with
        {
            Preparation = null,
            Leaked = null,
            Readout0 = null,
            Readout1 = null,
            Separate = null,
            Covariance = null,
            AncillaCovariance = null,
            SpamWithPreparation = null,
            PreparationSimulated = null,
            PreparationReported = null,
            PreparationUndated = null,
            PreparationSource = null,
        };

    /// <summary>Marks the qubit dead if its contrast is too small to use, or to tell from zero.</summary>
    internal QubitCalibration MarkedIfDead()
    {
        if (Status == QubitStatus.Dead || HasUsableContrast())
            return this;
        var errorSum = FormattableString.Invariant($"{1 - Spam.Contrast:0.###}");
        return this with
        {
            Status = QubitStatus.Dead,
            Reason = $"its two errors sum to {errorSum}, too near or above 1 for its reading to tell its state",
        };
    }

    /// <summary>Derives the readout errors from the combined errors and the preparation error.</summary>
    internal QubitCalibration WithReadoutDerived()
    {
        if (Preparation is null || Status == QubitStatus.Dead)
            return this with { Readout0 = null, Readout1 = null };
        var preparation = PreparationReported is true ? ReportedPreparation.Within(Preparation, this) : Preparation;
        return (this with { Preparation = preparation }).WithReadoutOfPreparation();
    }

    /// <summary>The standard error of a quantity with these slopes by (spam0, spam1, preparation).</summary>
    internal double StdErrorAlong(double[] slopes) =>
        Math.Sqrt(Math.Max(0, Bilinear(slopes, CovarianceOrDiagonal, slopes)));

    /// <summary>
    /// The covariance with its ancilla, if the two were each other's in one sweep, and so share their counts.
    /// </summary>
    internal double[][]? MutualCovariance(QubitCalibration ancilla)
    {
        var areMutual = ancilla.AncillaCovariance is not null && ancilla.Separate?.Ancilla == Qubit;
        return areMutual && ancilla.MeasuredAt == MeasuredAt ? AncillaCovariance : null;
    }

    /// <summary>leftᵀ · matrix · right.</summary>
    internal static double Bilinear(double[] left, double[][] matrix, double[] right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
        {
            for (var j = 0; j < right.Length; j++)
                sum += left[i] * matrix[i][j] * right[j];
        }

        return sum;
    }

    private QubitCalibration WithReadoutOfPreparation()
    {
        var readout = Spam.Without(Preparation!.Value);
        var slopes = Spam.SlopesWithout(Preparation.Value);
        var errorsKnown = Spam0!.StdError is not null && Spam1!.StdError is not null && !LacksPreparationErrorBar;
        var range = PreparationRange.Of(this);
        var hasInterval = Preparation.Lower is not null || range.Least < range.Most;
        ReadoutMatrix[] ends = [Spam.Without(range.Least), Spam.Without(range.Most)];
        return this with
        {
            Readout0 = Derived(matrix => matrix.Error0, slopes[0]),
            Readout1 = Derived(matrix => matrix.Error1, slopes[1]),
        };

        Estimate Derived(Func<ReadoutMatrix, double> error, double[] slope)
        {
            var value = error(readout);
            var atBoundary = value < RoundingError && Preparation.Value > 0;
            double? stdError = errorsKnown ? StdErrorAlong(slope) : null;
            var derived = new Estimate(atBoundary ? 0 : value, stdError) { AtBoundary = atBoundary };
            return hasInterval ? derived.Widened([.. ends.Select(end => error(end) - value)], 0, 1) : derived;
        }
    }

    private bool HasUsableContrast()
    {
        var stdError = Math.Sqrt(Spam0!.Variance + Spam1!.Variance);
        return Spam.Contrast >= Math.Max(LeastContrast, LeastContrastInStdErrors * stdError);
    }
}
