namespace SpamPipeline.Core.Protocols.Separate;

/// <summary>Separates preparation from readout error with one ancilla (Yu and Wei).</summary>
internal sealed class SeparateProtocol : IProtocol
{
    public string Name => "separate";

    public IReadOnlyList<string> Needs => ["readout"];

    public bool UsesPairs => true;

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => SeparateCircuits.For(group);

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) => SeparateFit.Of(group, counts, fit);

    public QubitCalibration CarryForward(QubitCalibration fresh, QubitCalibration earlier)
    {
        var eitherIsDead = earlier.Status == QubitStatus.Dead || fresh.Status == QubitStatus.Dead;
        if (eitherIsDead || fresh.Preparation is not null || earlier.Preparation is null)
            return fresh;
        return fresh with
        {
            Preparation = Dated(earlier.Preparation, earlier.MeasuredAt),
            Separate = earlier.Separate,
            Covariance = null,
        };
    }

    public CouplerCalibration CarryForward(CouplerCalibration fresh, CouplerCalibration earlier)
    {
        if (fresh.Status != CouplerStatus.Ok || fresh.Error is not null || earlier.Error is null)
            return fresh;
        return fresh with { Error = Dated(earlier.Error, earlier.MeasuredAt), Directions = earlier.Directions };
    }

    /// <summary>An estimate that was carried forward before keeps the time that it has.</summary>
    private static Estimate Dated(Estimate estimate, DateTimeOffset? measuredAt) =>
        estimate with
        {
            MeasuredAt = estimate.MeasuredAt ?? measuredAt,
        };
}
