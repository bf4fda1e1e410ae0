using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Calibrations;

/// <summary>Where a calibration holds one kind of result of groups.</summary>
/// <param name="Kind">The name of its protocol.</param>
/// <param name="Of">Reads them.</param>
/// <param name="With">Replaces them.</param>
internal sealed record GroupSlot(
    string Kind,
    Func<Calibration, IReadOnlyList<IGroupResult>?> Of,
    Func<Calibration, IEnumerable<IGroupResult>, Calibration> With
)
{
    public static GroupSlot Clusters { get; } =
        new(
            "crosstalk",
            all => all.Clusters,
            (all, groups) => all with { Clusters = [.. groups.Cast<ReadoutCluster>()] }
        );

    public static GroupSlot Searches { get; } =
        new(
            "clusterSearch",
            all => all.ClusterSearches,
            (all, groups) => all with { ClusterSearches = [.. groups.Cast<ClusterSearch>()] }
        );

    private static GroupSlot[] Typed { get; } =
    [
        new(
            "detector",
            all => all.Detectors,
            (all, groups) => all with { Detectors = [.. groups.Cast<GroupDetector>()] }
        ),
        new("pauli", all => all.Pauli, (all, groups) => all with { Pauli = [.. groups.Cast<GroupNoise>()] }),
        new("joint", all => all.Joint, (all, groups) => all with { Joint = [.. groups.Cast<JointPreparation>()] }),
        Clusters,
        Searches,
    ];

    /// <summary>The slot of a protocol whose results are <see cref="GroupEstimates"/>.</summary>
    public static GroupSlot Named(string protocol) =>
        new(
            protocol,
            all => all.GroupResults?.GetValueOrDefault(protocol),
            (all, groups) =>
                all with
                {
                    GroupResults = ByProtocol.With(all.GroupResults, protocol, [.. groups.Cast<GroupEstimates>()]),
                }
        );

    /// <summary>The slots that hold a list in a calibration.</summary>
    public static IEnumerable<GroupSlot> In(Calibration calibration) =>
        Typed
            .Where(slot => slot.Of(calibration) is not null)
            .Concat(calibration.GroupResults?.Keys.Select(Named) ?? []);

    /// <summary>The calibration with each of its groups' results changed.</summary>
    public static Calibration Change(Calibration calibration, Func<IGroupResult, IGroupResult> change) =>
        In(calibration)
            .Aggregate(calibration, (changed, slot) => slot.With(changed, slot.Of(calibration)!.Select(change)));
}
