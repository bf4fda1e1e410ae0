namespace SpamPipeline.Core.Protocols.Separate;

/// <summary>Separates preparation from readout error with one ancilla (Yu and Wei).</summary>
internal sealed class SeparateProtocol : IProtocol
{
    public string Name => "separate";

    public IReadOnlyList<string> Needs => ["readout"];

    public bool UsesPairs => true;

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => SeparateCircuits.For(group);

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) => SeparateFit.Of(group, counts, fit);

    public QubitCalibration CarryForward(QubitCalibration fresh, QubitCalibration earlier) =>
        fresh.Preparation is not null
        || earlier.Preparation is null
        || earlier.Status == QubitStatus.Dead
        || fresh.Status == QubitStatus.Dead
            ? fresh
            : fresh with
            {
                Preparation = earlier.Preparation with
                {
                    MeasuredAt = earlier.Preparation.MeasuredAt ?? earlier.MeasuredAt,
                },
                Separate = earlier.Separate,
                Covariance = null,
            };

    public CouplerCalibration CarryForward(CouplerCalibration fresh, CouplerCalibration earlier) =>
        fresh.Status == CouplerStatus.Ok && fresh.Error is null && earlier.Error is not null
            ? fresh with
            {
                Error = earlier.Error with { MeasuredAt = earlier.Error.MeasuredAt ?? earlier.MeasuredAt },
                Directions = earlier.Directions,
            }
            : fresh;
}
