using SpamPipeline.Core.Calibrations;

namespace SpamPipeline.Core.Mitigation;

/// <summary>One request's view of a calibration: the matrix to invert for each bit, and the weight of each circuit.</summary>
internal sealed class Correction
{
    private readonly IReadOnlyDictionary<int, QubitCalibration> _calibrated;
    private readonly IEnumerable<IReadOnlyList<int>> _flipped;

    public Correction(
        IReadOnlyDictionary<int, QubitCalibration> calibrated,
        IReadOnlyList<int> qubits,
        MitigationMethod method,
        IEnumerable<IReadOnlyList<int>> flipped
    )
    {
        (_calibrated, Qubits, Method, _flipped) = (calibrated, qubits, method, flipped);
        Matrices =
        [
            .. qubits.Select(qubit => Separates ? Usable(qubit).Spam.Without(Preparation(qubit)) : Usable(qubit).Spam),
        ];
        Expansion = new PreparationExpansion(flipped, Preparation);
    }

    /// <summary>The physical qubit behind each bit.</summary>
    public IReadOnlyList<int> Qubits { get; }

    public MitigationMethod Method { get; }

    public ReadoutMatrix[] Matrices { get; }

    public PreparationExpansion Expansion { get; }

    /// <summary>Whether the result rests on the split of the combined errors into preparation and readout.</summary>
    public bool Separates => Method is MitigationMethod.Readout or MitigationMethod.Separate;

    /// <summary>The measured and the flipped qubits, each once.</summary>
    public IEnumerable<QubitCalibration> Used => Qubits.Union(Expansion.Qubits).Select(Usable);

    public Correction OnBits(IReadOnlyList<int> bits) =>
        new(_calibrated, [.. bits.Select(bit => Qubits[bit])], Method, _flipped);

    public QubitCalibration Usable(int qubit)
    {
        Require.That(
            _calibrated.TryGetValue(qubit, out var found),
            $"The calibration has no qubit {qubit}; it has {Require.List(_calibrated.Keys)}. Check the qubits, or calibrate that one."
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
            $"Qubit {qubit} has no preparation error in this calibration{(found.Reason is null ? "" : $" ({found.Reason})")}. Run a separate sweep, or use the combined method."
        );
        return found.Preparation.Value;
    }
}
