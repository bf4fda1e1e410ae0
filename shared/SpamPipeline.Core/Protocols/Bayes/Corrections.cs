using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>The corrections that follow from the bayes protocol.</summary>
/// <param name="Calibration">The calibration that was used.</param>
/// <param name="Qubits">Each qubit with a usable posterior.</param>
/// <param name="Qasm">Native OpenQASM 3 statements to put before a circuit's first gate.</param>
/// <param name="Warnings">The qubits that were left out, and reasons to doubt the rest.</param>
internal sealed record Corrections(
    CalibrationReference Calibration,
    IReadOnlyList<QubitCorrection> Qubits,
    string Qasm,
    IReadOnlyList<Warning> Warnings
)
{
    /// <summary>
    /// The paper's: below this transverse error, the rotation's pulses would add more noise than they remove.
    /// </summary>
    public const double DefaultThreshold = 0.015;

    /// <summary>Works out each qubit's pre-rotation and pulse amplitude.</summary>
    /// <param name="calibration">A calibration with the bayes protocol's results.</param>
    /// <param name="qubits">The qubits to correct; by default all.</param>
    /// <param name="threshold">The least transverse error that is rotated away.</param>
    /// <exception cref="InvalidInputException">No qubit asked for has a posterior.</exception>
    public static Corrections For(
        Calibration calibration,
        IReadOnlyList<int>? qubits = null,
        double threshold = DefaultThreshold
    )
    {
        Require.Rate(threshold, "threshold");
        var wanted = Wanted(calibration, qubits);
        Require.That(
            wanted.Any(qubit => qubit.Bayes is not null),
            "The calibration has no bayes results for these qubits. Run a sweep with the bayes protocol."
        );
        var corrections = wanted.Where(IsUsable).Select(qubit => QubitCorrection.Of(qubit, threshold)).ToArray();
        var leftOut = wanted.Where(qubit => !IsUsable(qubit)).Select(qubit => qubit.Qubit).ToList();
        return new Corrections(
            new CalibrationReference(calibration.Id, calibration.MeasuredAt),
            corrections,
            Rotations(corrections),
            leftOut.Count > 0 ? [NoPosterior(leftOut)] : []
        );
    }

    private static IReadOnlyList<QubitCalibration> Wanted(Calibration calibration, IReadOnlyList<int>? qubits)
    {
        if (qubits is null)
            return calibration.Qubits;
        var known = calibration.Qubits.Select(qubit => qubit.Qubit).ToHashSet();
        foreach (var qubit in qubits)
        {
            if (!known.Contains(qubit))
                throw new InvalidInputException($"The calibration has no qubit {qubit}.");
        }

        return [.. calibration.Qubits.Where(qubit => qubits.Contains(qubit.Qubit))];
    }

    private static bool IsUsable(QubitCalibration qubit) =>
        qubit.Status != QubitStatus.Dead && qubit.Bayes is not null && qubit.Bayes.Status != BayesStatus.PoorFit;

    private static string Rotations(QubitCorrection[] corrections)
    {
        var prefix = new NativeGates(new Device()).Circuit();
        foreach (var correction in corrections.Where(correction => correction.Rotate))
            prefix.Rz(correction.Qubit, correction.Rz).Ry(correction.Qubit, correction.Ry).Barrier(correction.Qubit);
        return OpenQasm.Statements(prefix.Measure().Operations);
    }

    private static Warning NoPosterior(List<int> qubits) =>
        WarningCode.NoPosterior.Saying(
            $"Qubit {Require.List(qubits)} is dead, was not measured or fits poorly, and is not corrected."
        );
}
