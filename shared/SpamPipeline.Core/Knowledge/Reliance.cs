using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Knowledge;

/// <summary>The parts of a calibration that one result rests on.</summary>
/// <param name="Qubits">The qubits whose combined errors it uses, each once.</param>
internal sealed record Reliance(IReadOnlyList<QubitCalibration> Qubits)
{
    /// <summary>Those of them whose δ_SP it uses too.</summary>
    public IReadOnlyList<QubitCalibration> Separated { get; init; } = [];

    /// <summary>The further fits that it uses.</summary>
    public IReadOnlyList<UsedFit> Fits { get; init; } = [];

    /// <summary>The pauli models that it uses, qubit by qubit.</summary>
    public IReadOnlyList<PauliReadout> PauliReadouts { get; init; } = [];

    /// <summary>Whether it would use POVMs where there are any, and so misses one that was set aside.</summary>
    public bool WantsDetectors { get; init; }

    /// <summary>Whether it has error bars, to which the calibration's own errors should add.</summary>
    public bool HasErrorBars { get; init; }

    /// <summary>The groups that it reads through a joint POVM, which holds the crosstalk within each.</summary>
    public IReadOnlyList<GroupDetector> JointlyRead { get; init; } = [];

    /// <summary>The clusters whose matrices it inverts.</summary>
    public IReadOnlyList<ReadoutCluster> Clusters { get; init; } = [];

    public ReadoutCluster? ClusterOf(int qubit) => Clusters.FirstOrDefault(cluster => cluster.Qubits.Contains(qubit));

    /// <summary>Whether it takes a qubit's reading to be independent of the neighbour's that was tested.</summary>
    public bool ReadsAlone(QubitCalibration qubit)
    {
        var partner = qubit.ReadoutChecks?.Partner ?? qubit.Qubit;
        return !JointlyRead.Any(group => group.Qubits.Contains(qubit.Qubit) && group.Qubits.Contains(partner));
    }
}

/// <summary>One protocol's fit of some qubits.</summary>
internal sealed record UsedFit(
    string Protocol,
    IReadOnlyList<int> Qubits,
    DateTimeOffset? MeasuredAt,
    double? FitProbability,
    bool? Simulated
)
{
    public static UsedFit Of(GroupDetector group) => OfGroup("detector", group);

    public static UsedFit Of(GroupNoise group) => OfGroup("pauli", group);

    public static UsedFit Of(MeasuredPart part) =>
        new(part.Kind, part.Qubits, part.MeasuredAt, part.FitProbability, part.Simulated);

    public static UsedFit Of(ReadoutCluster group) => OfGroup("crosstalk", group);

    public static UsedFit OfDetector(QubitCalibration qubit) =>
        OfQubit("detector", qubit, qubit.Detector!, qubit.Detector!.FitProbability);

    public static UsedFit OfBayes(QubitCalibration qubit) =>
        OfQubit("bayes", qubit, qubit.Bayes!, qubit.Bayes!.FitProbability);

    public static UsedFit OfPreparation(QubitCalibration qubit) =>
        new(
            qubit.UsesRepeat ? "repeat" : "separate",
            [qubit.Qubit],
            qubit.Preparation?.MeasuredAt ?? qubit.MeasuredAt,
            qubit.UsesRepeat ? null : qubit.Separate?.FitProbability,
            qubit.PreparationSimulated
        );

    /// <summary>For a qubit whose δ_SP is the repeat protocol's. Its coupler's error still rests on this fit.</summary>
    public static UsedFit OfSeparate(QubitCalibration qubit) =>
        OfPreparation(qubit) with
        {
            Protocol = "separate",
            FitProbability = qubit.Separate?.FitProbability,
        };

    private static UsedFit OfGroup(string protocol, IGroupResult group) =>
        new(protocol, group.Qubits, group.MeasuredAt, group.FitProbability, group.Simulated);

    private static UsedFit OfQubit(string protocol, QubitCalibration qubit, QubitResult result, double? probability) =>
        new(protocol, [qubit.Qubit], result.MeasuredAt ?? qubit.MeasuredAt, probability, result.Simulated);
}
