using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// What a qubit's combined errors say of its SPAM in a pauli model. At no depth it reads z = A·z_true + b: the model
/// holds the factor A, and averages the offset b away.
/// </summary>
internal sealed record PauliReadout(QubitCalibration Qubit, GroupNoise Group)
{
    /// <summary>Of the 24 Cliffords, 20 have a pulse.</summary>
    private const double PulsesInLayer = 20.0 / 24;

    /// <summary>Smaller differences are taken for rounding, which matters where errors are unknown.</summary>
    private const double RoundingSlack = 1e-3;

    /// <summary>Keeps the scale finite. A qubit with so little signal is refused when it is mitigated.</summary>
    private const double LeastSpamFactor = 0.01;

    /// <summary>The index of the qubit's own parity in the model.</summary>
    public int Parity => 1 << Place;

    private int Place { get; } = Group.Qubits.ToList().IndexOf(Qubit.Qubit);

    private bool IsNewerThanModel => Qubit.MeasuredAt > Group.MeasuredAt;

    /// <summary>Each of these qubits in each group that holds it.</summary>
    public static List<PauliReadout> Of(IEnumerable<QubitCalibration> qubits, IEnumerable<GroupNoise> groups)
    {
        var byNumber = qubits.ToDictionary(qubit => qubit.Qubit);
        IEnumerable<PauliReadout> OfGroup(GroupNoise group) =>
            group.Qubits.Where(byNumber.ContainsKey).Select(number => new PauliReadout(byNumber[number], group));
        return [.. groups.SelectMany(OfGroup)];
    }

    /// <summary>The offset b, under a model of the group and with the combined errors moved by a shift.</summary>
    public double Offset(Decays model, SpamShift shift)
    {
        var (error0, error1) = WithoutPulse(model, shift);
        return error1 - error0;
    }

    /// <summary>What brings the model's SPAM factor up to date; 1 unless the combined errors are newer.</summary>
    public double Scale(Decays model, SpamShift shift) =>
        IsNewerThanModel ? SpamFactor(model, shift) / Math.Max(LeastSpamFactor, model.SpamFactors[Parity]) : 1;

    /// <summary>Whether newer combined errors rule out the model's SPAM factor, in one of so many tests.</summary>
    public bool Contradicts(int tests)
    {
        if (!IsNewerThanModel)
            return false;
        var change = SpamFactor(Group.Decays, SpamShift.None) - Group.Decays.SpamFactors[Parity];
        var factorError = Group.QubitSpamFactors.ElementAtOrDefault(Place)?.StdError ?? 0;
        var rateError = Group.QubitErrorRates[Place].StdError ?? 0;

        // One fit gave both, so their errors may add in full.
        var modelError = factorError + rateError;
        var stdError = Math.Sqrt(modelError * modelError + Qubit.Spam0!.Variance + Qubit.Spam1!.Variance);
        return Math.Abs(change) > Math.Max(RoundingSlack, Significance.MostStdErrors(tests) * stdError);
    }

    /// <summary>A holds the layer that closes the circuit. That makes it about the contrast times λ^0.4.</summary>
    private double SpamFactor(Decays model, SpamShift shift)
    {
        var (error0, error1) = WithoutPulse(model, shift);
        return (1 - error0 - error1) * model.Eigenvalues[Parity];
    }

    /// <summary>The combined errors, less what the pulse that prepares 1 adds to spam1.</summary>
    private (double Error0, double Error1) WithoutPulse(Decays model, SpamShift shift)
    {
        var spam0 = Qubit.Spam0!.Value + shift.Spam0;
        var spam1 = Qubit.Spam1!.Value + shift.Spam1;
        var leftByPulse = Math.Pow(model.Eigenvalues[Parity], 1 / PulsesInLayer);
        var pulseError = (1 - spam0 - spam1) * (1 - leftByPulse) / (1 + leftByPulse);
        return (spam0, spam1 - Math.Min(pulseError, Qubit.Spam1.Value));
    }
}
