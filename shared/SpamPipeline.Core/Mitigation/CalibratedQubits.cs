namespace SpamPipeline.Core.Mitigation;

/// <summary>Looks up a calibration's qubits, and refuses those that cannot be mitigated.</summary>
internal sealed class CalibratedQubits(Calibration calibration)
{
    private readonly Dictionary<int, QubitCalibration> _qubits = calibration.Qubits.ToDictionary(qubit => qubit.Qubit);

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

    public double Preparation(int qubit)
    {
        var found = Usable(qubit);
        Require.That(
            found.Preparation is not null,
            $"Qubit {qubit} has no preparation error in this calibration{Aside(found.Reason)}. "
                + $"Run a separate sweep, or use the combined method."
        );
        return found.Preparation.Value;
    }

    private static string Aside(string? reason) => reason is null ? "" : $" ({reason})";
}
