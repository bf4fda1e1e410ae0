using SpamPipeline.Core.Calibrations;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// What a calibration tells of each qubit, once its contradicted values are set aside. Every analysis asks this, and
/// passes on its warnings. It is safe to share between threads.
/// </summary>
internal sealed class KnownErrors
{
    private readonly Dictionary<int, QubitCalibration> _qubits;

    /// <exception cref="InvalidInputException">The calibration holds an impossible value.</exception>
    public KnownErrors(Calibration calibration)
    {
        Calibration = Settled(calibration);
        _qubits = Calibration.Qubits.ToDictionary(qubit => qubit.Qubit);
    }

    /// <summary>Every qubit and group in it has its time, if the calibration has one.</summary>
    public Calibration Calibration { get; }

    public CalibrationReference Reference => new(Calibration.Id, Calibration.MeasuredAt);

    /// <exception cref="InvalidInputException">The qubit is unknown or dead.</exception>
    public QubitCalibration Usable(int qubit)
    {
        Require.That(
            _qubits.TryGetValue(qubit, out var found),
            $"The calibration has no qubit {qubit}; it has {Require.List(_qubits.Keys)}. "
                + $"Check the qubits, or calibrate that one."
        );
        Require.That(
            found.Status != QubitStatus.Dead,
            $"Qubit {qubit} is dead: {found.Reason}. Leave its bit out, or use another qubit."
        );
        return found;
    }

    /// <summary>Null if the qubit is unknown or dead.</summary>
    public QubitCalibration? Find(int qubit) =>
        _qubits.GetValueOrDefault(qubit) is { Status: not QubitStatus.Dead } found ? found : null;

    /// <inheritdoc cref="RequirePreparation"/>
    public double Preparation(int qubit)
    {
        RequirePreparation(qubit);
        return Usable(qubit).Preparation!.Value;
    }

    /// <exception cref="InvalidInputException">The qubit is not usable, or its δ_SP was never measured.</exception>
    public void RequirePreparation(int qubit)
    {
        var found = Usable(qubit);
        Require.That(
            found.Preparation is not null,
            $"Qubit {qubit} has no preparation error in this calibration{InBrackets(found.Reason)}. "
                + $"Run a repeat or separate sweep, or use the default method without flipped circuits."
        );
    }

    private static Calibration Settled(Calibration calibration)
    {
        var settled = Contradictions.SetAside(CarryForward.Dated(CalibrationCheck.Complete(calibration)));
        return settled with { Qubits = [.. settled.Qubits.Select(WithFallback)] };
    }

    private static string InBrackets(string? reason) => reason is null ? "" : $" ({reason})";

    /// <summary>
    /// In place of a δ_SP that was set aside, the fresh combined errors are booked as readout errors. The range of
    /// δ_SP is then all that they allow.
    /// </summary>
    private static QubitCalibration WithFallback(QubitCalibration qubit)
    {
        if (qubit.Status == QubitStatus.Dead || !qubit.HasSetAside(CarriedPart.Preparation))
            return qubit;
        var unknown = new Estimate(0, 0) { Lower = 0, Upper = qubit.Spam.LargestPreparationError };
        return (qubit with { Preparation = unknown }).WithReadoutDerived();
    }
}
