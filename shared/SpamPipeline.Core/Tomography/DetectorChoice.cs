using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Tomography;

/// <summary>Chooses what stands for each qubit's detector, and says which parts of a calibration that uses.</summary>
internal static class DetectorChoice
{
    /// <summary>The best detectors that a calibration has for these qubits, or those of one source.</summary>
    public static List<DetectorBlock> For(
        Calibration calibration,
        IReadOnlyList<QubitCalibration> qubits,
        DetectorSource? asked
    )
    {
        var blocks = new List<DetectorBlock>();
        var numbers = qubits.Select(qubit => qubit.Qubit).ToList();
        bool IsFree(int bit) => blocks.All(block => !block.Bits.Contains(bit));

        foreach (var group in NewestGroupsFirst(calibration, asked))
        {
            if (!group.Qubits.All(numbers.Contains))
                continue;
            var bits = group.Qubits.Select(qubit => numbers.IndexOf(qubit)).ToArray();
            var members = Array.ConvertAll(bits, bit => qubits[bit]);
            if (bits.All(IsFree) && !members.Any(qubit => HasNewerPovm(qubit, group)))
                blocks.Add(DetectorBlock.OfGroup(bits, members, group));
        }

        foreach (var (bit, qubit) in qubits.Index())
        {
            if (IsFree(bit))
                blocks.Add(DetectorBlock.OfQubit(bit, qubit, SourceFor(qubit, asked)));
        }

        return blocks;
    }

    public static Reliance RelianceOf(IReadOnlyList<DetectorBlock> blocks, DetectorSource? asked)
    {
        if (asked == DetectorSource.None)
            return new Reliance([]);
        var qubits = blocks.SelectMany(block => block.Qubits).OrderBy(qubit => qubit.Qubit).ToList();
        var separated = blocks.Where(block => block.UsesPreparation).SelectMany(block => block.Qubits).ToList();
        bool MissesPreparation(QubitCalibration qubit) =>
            asked != DetectorSource.Combined && qubit.HasSetAside(CarriedPart.Preparation);
        var fits = blocks.Select(block => block.Fit).OfType<UsedFit>().ToList();
        return new Reliance(qubits)
        {
            Separated = qubits.FindAll(qubit => separated.Contains(qubit) || MissesPreparation(qubit)),
            Fits = fits,
            JointlyRead = [.. blocks.Select(block => block.Group).OfType<GroupDetector>()],
            WantsDetectors = AllowsPovms(asked),
            HasErrorBars = true,
        };
    }

    /// <summary>Tomography uses no cluster, and misses none that lies within a joint POVM.</summary>
    public static IEnumerable<Warning> UnusedClusters(
        Calibration calibration,
        IReadOnlyList<DetectorBlock> blocks,
        DetectorSource? asked
    )
    {
        if (asked == DetectorSource.None || calibration.Clusters is not { } clusters)
            return [];
        bool IsInOnePovm(ReadoutCluster cluster) =>
            blocks.Any(block => block.Group is { } group && cluster.Qubits.All(group.Qubits.Contains));
        var qubits = blocks.SelectMany(block => block.Qubits).Select(qubit => qubit.Qubit);
        return ClusterWarnings.Unused(clusters.Where(cluster => !IsInOnePovm(cluster)), qubits, "Tomography");
    }

    private static bool AllowsPovms(DetectorSource? asked) => asked is null or DetectorSource.Povm;

    /// <summary>The joint detectors that a source allows. Of two equally new, the larger comes first.</summary>
    private static IEnumerable<GroupDetector> NewestGroupsFirst(Calibration calibration, DetectorSource? asked)
    {
        if (!AllowsPovms(asked) || calibration.Detectors is null)
            return [];
        return calibration
            .Detectors.OrderByDescending(group => group.MeasuredAt)
            .ThenByDescending(group => group.Qubits.Count);
    }

    private static bool HasNewerPovm(QubitCalibration qubit, GroupDetector group) =>
        qubit.Detector is { } own && (own.MeasuredAt ?? qubit.MeasuredAt) > group.MeasuredAt;

    /// <summary>A source that was set aside gives way to the next best. One never measured is refused.</summary>
    private static DetectorSource SourceFor(QubitCalibration qubit, DetectorSource? asked)
    {
        var lostPovm = qubit.HasSetAside(CarriedPart.Detector) || qubit.HasSetAside(CarriedPart.GroupDetector);
        Require.That(
            asked != DetectorSource.Povm || qubit.Detector is not null || lostPovm,
            $"Qubit {qubit.Qubit} has no POVM; run a sweep with the detector protocol."
        );
        Require.That(
            asked != DetectorSource.Readout || qubit.Preparation is not null,
            $"Qubit {qubit.Qubit} has no readout errors; run a sweep with the repeat or separate protocol."
        );
        if (asked is DetectorSource.None or DetectorSource.Combined)
            return asked.Value;
        if (AllowsPovms(asked) && qubit.Detector is not null)
            return DetectorSource.Povm;
        var knowsPreparation = qubit.Preparation is not null && !qubit.HasSetAside(CarriedPart.Preparation);
        return knowsPreparation ? DetectorSource.Readout : DetectorSource.Combined;
    }
}
