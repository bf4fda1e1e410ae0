using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Detector;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// Compares the crosstalk that a group's POVM holds with what its qubits' readout checks found. Crosstalk can come or
/// go while the combined errors, which average over it, stay as they were.
/// </summary>
/// <param name="group">The POVM.</param>
/// <param name="members">Its qubits, in its order.</param>
internal sealed class GroupCrosstalk(GroupDetector group, IReadOnlyList<QubitCalibration> members)
{
    private const int TestsPerQubit = 3;

    private int States => group.Elements.Count;

    /// <summary>About 1 over the shots in each of the product states that the POVM was fitted to.</summary>
    private double PerShot => group.StdError * group.StdError / DetectorFit.OneShotVariance(States);

    /// <summary>The members whose checks the POVM does not explain, when so many qubits are tested in all.</summary>
    public IEnumerable<QubitCalibration> Unexplained(int testedQubits)
    {
        var limit = Significance.MostStdErrors(TestsPerQubit * testedQubits);
        return members.Where((_, bit) => IsComparable(members[bit]) && Mismatch(bit) > limit);
    }

    private bool IsComparable(QubitCalibration qubit)
    {
        if (qubit.ReadoutChecks is not { } checks || (checks.MeasuredAt ?? qubit.MeasuredAt) < group.MeasuredAt)
            return false;
        return group.Qubits.Contains(checks.Partner ?? qubit.Qubit);
    }

    /// <summary>In standard errors, for the likeliest way in which the readout circuits prepared the members.</summary>
    private double Mismatch(int bit)
    {
        var possible = Enumerable.Range(0, States).Where(neighbours => CanBeNeighbours(bit, neighbours));
        return Math.Max(possible.Min(neighbours => NeighbourMismatch(bit, neighbours)), JointMismatch(bit));
    }

    /// <summary>Whether these bits can be the ones that held the neighbour's value, and the rest the qubit's.</summary>
    private bool CanBeNeighbours(int bit, int neighbours)
    {
        bool Fits(int other) =>
            IsNeighbour(members[bit], members[other]) is not { } known
            || known == (IndexDigits.Bit(neighbours, other) == 1);
        return Enumerable.Range(0, members.Count).All(Fits);
    }

    /// <summary>Null where the checks do not tell.</summary>
    private static bool? IsNeighbour(QubitCalibration qubit, QubitCalibration other)
    {
        if (other.Qubit == qubit.Qubit)
            return false;
        if (qubit.ReadoutChecks!.Partner is { } partner)
            return other.Qubit == partner ? true : null;
        var isLoneToo = other.ReadoutChecks is { Partner: null } && other.MeasuredAt == qubit.MeasuredAt;
        return isLoneToo ? other.Qubit % 2 != qubit.Qubit % 2 : null;
    }

    private double NeighbourMismatch(int bit, int neighbours)
    {
        var alike = (States - 1) ^ neighbours;
        double Error(int own, int neighbour) => Misread(own * alike + neighbour * neighbours, 1 << bit);
        var (both0, neighbour1, own1, both1) = (Error(0, 0), Error(0, 1), Error(1, 0), Error(1, 1));
        var differs = (neighbour1 - both0 + own1 - both1) / 2;
        var excited = (neighbour1 - both0 + both1 - own1) / 2;
        var checks = members[bit].ReadoutChecks!;
        var variance = OfRate(WorseError(bit) + Math.Max(Math.Abs(differs), Math.Abs(excited)));
        return Math.Max(
            Distance(checks.NeighbourDiffers, differs, variance),
            Distance(checks.NeighbourExcited, excited, variance)
        );
    }

    private double JointMismatch(int bit)
    {
        if (members[bit].ReadoutChecks is not { Partner: { } partner, JointErrors: { } joint })
            return 0;
        if (joint.MeasuredAt < group.MeasuredAt)
            return 0;
        var own = 1 << bit;
        var partnerBit = group.Qubits.ToList().IndexOf(partner);
        var other = 1 << partnerBit;
        double BeyondChance(int state) => Misread(state, own | other) - Misread(state, own) * Misread(state, other);
        var predicted = Enumerable.Range(0, States).Average(BeyondChance);
        var bothWrong = WorseError(bit) * WorseError(partnerBit) + Math.Max(Math.Abs(joint.Value), Math.Abs(predicted));
        return Distance(joint, predicted, OfRate(bothWrong) / States);
    }

    /// <summary>The chance that all these bits of a state are misread.</summary>
    private double Misread(int state, int bits) =>
        group.Elements.Where((_, outcome) => ((outcome ^ state) & bits) == bits).Sum(each => each.Real[state][state]);

    private double WorseError(int bit) => Math.Max(members[bit].Spam.Error0, members[bit].Spam.Error1);

    /// <summary>The variance of a rate that the POVM gives for one state. Even a rate of 0 has some.</summary>
    private double OfRate(double rate)
    {
        var padded = Math.Min(0.5, rate + PerShot);
        return padded * (1 - padded) * PerShot;
    }

    private static double Distance(Estimate found, double predicted, double predictedVariance)
    {
        var variance = found.Variance + predictedVariance;
        return variance > 0 ? Math.Abs(found.Value - predicted) / Math.Sqrt(variance) : 0;
    }
}
