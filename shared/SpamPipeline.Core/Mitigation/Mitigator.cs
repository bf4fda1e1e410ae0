namespace SpamPipeline.Core;

/// <summary>Removes a calibration's errors from counts. It is safe to share between threads.</summary>
public sealed class Mitigator
{
    private readonly Calibration _calibration;
    private readonly Dictionary<int, QubitCalibration> _qubits;

    /// <summary>Prepares to mitigate with a calibration.</summary>
    /// <param name="calibration">The device's errors.</param>
    /// <exception cref="InvalidInputException">The calibration holds an impossible value.</exception>
    public Mitigator(Calibration calibration)
    {
        _calibration = CalibrationCheck.Complete(calibration);
        _qubits = _calibration.Qubits.ToDictionary(qubit => qubit.Qubit);
    }

    /// <summary>Mitigates one circuit's counts.</summary>
    /// <param name="counts">The counts.</param>
    /// <param name="qubits">The physical qubit that was measured into each classical bit, from bit 0.</param>
    /// <param name="options">The method, observables and flipped circuits.</param>
    /// <exception cref="InvalidInputException">The widths disagree, or a qubit is dead or lacks what the method needs.</exception>
    public MitigationResult Mitigate(Counts counts, IReadOnlyList<int> qubits, MitigationOptions? options = null)
    {
        options ??= new MitigationOptions();
        var method = options.Method ?? (options.Flipped.Count > 0 ? MitigationMethod.Separate : MitigationMethod.Combined);
        Require.That(method != MitigationMethod.Separate || options.Flipped.Count > 0, "The separate method needs flipped circuits; give flipped, or use the readout method.");
        var flipped = method == MitigationMethod.Separate ? options.Flipped : [];
        Counts[] circuits = [counts, .. flipped.Select(circuit => circuit.Counts)];
        CheckSizes(circuits, qubits, options);

        var correction = new Correction(_qubits, qubits, method, flipped.Select(circuit => circuit.Qubits));
        var (probabilities, quasi) = Distribution.Of(circuits, correction);
        return new MitigationResult
        {
            Calibration = new CalibrationReference(_calibration.Id, _calibration.MeasuredAt),
            Method = method,
            Shots = counts.Shots,
            Probabilities = probabilities,
            QuasiProbabilities = quasi,
            Expectations = [.. options.Observables.Select(observable => Expectations.Of(observable, circuits, correction))],
        };
    }

    private static void CheckSizes(Counts[] circuits, IReadOnlyList<int> qubits, MitigationOptions options)
    {
        Require.That(qubits.Count <= Limits.MitigatedBits, $"{qubits.Count} qubits are listed; the limit is {Limits.MitigatedBits}.");
        Require.That(circuits.Length <= Limits.FlippedCircuits, $"There are {circuits.Length - 1} flipped circuits; the limit is {Limits.FlippedCircuits - 1}.");
        Require.That(options.Observables.Sum(observable => observable.Terms.Count) <= Limits.ObservableTerms, $"The observables have more than {Limits.ObservableTerms} terms, the limit.");
        foreach (var circuit in circuits)
            circuit.CheckWidth(qubits.Count);
    }
}
