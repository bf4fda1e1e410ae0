using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Mitigation;

/// <summary>
/// One request's view of a calibration: the matrix to invert for each bit, and the weight of each circuit.
/// </summary>
internal sealed class Correction
{
    private readonly KnownErrors _calibrated;
    private readonly IEnumerable<IReadOnlyList<int>> _flipped;

    public Correction(
        KnownErrors calibrated,
        IReadOnlyList<int> qubits,
        MitigationMethod method,
        IEnumerable<IReadOnlyList<int>> flipped
    )
    {
        _calibrated = calibrated;
        _flipped = flipped;
        Qubits = qubits;
        Method = method;
        Matrices = [.. qubits.Select(MatrixToInvert)];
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

    public Reliance Reliance
    {
        get
        {
            var used = Used.ToList();
            return new Reliance(used) { Separated = Separates ? used : [] };
        }
    }

    public Correction OnBits(IReadOnlyList<int> bits) =>
        new(_calibrated, [.. bits.Select(bit => Qubits[bit])], Method, _flipped);

    public QubitCalibration Usable(int qubit) => _calibrated.Usable(qubit);

    public double Preparation(int qubit) => _calibrated.Preparation(qubit);

    private ReadoutMatrix MatrixToInvert(int qubit)
    {
        var combined = Usable(qubit).Spam;
        return Separates ? combined.Without(Preparation(qubit)) : combined;
    }
}
