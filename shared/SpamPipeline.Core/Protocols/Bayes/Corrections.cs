using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>What to change for one qubit.</summary>
/// <param name="Qubit">The physical qubit.</param>
/// <param name="Transverse">The size of its coherent preparation error, √(x₀² + y₀²).</param>
/// <param name="Rz">The angle to turn about Z first, −φ₀.</param>
/// <param name="Ry">The angle to turn about Y next, −θ₀ (Landa et al., Eq. 35).</param>
/// <param name="Rotate">Whether the error is large enough to be worth two pulses.</param>
/// <param name="AmplitudeFactor">What to multiply its quarter-turn pulse's amplitude by (Eq. 38); null without θ.</param>
/// <param name="DirectPovm">App. A's estimate of its detector.</param>
/// <param name="MeasuredAt">When these were measured.</param>
internal sealed record QubitCorrection(
    int Qubit,
    double Transverse,
    double Rz,
    double Ry,
    bool Rotate,
    double? AmplitudeFactor,
    DirectPovm? DirectPovm,
    DateTimeOffset? MeasuredAt
);

/// <summary>The corrections that follow from the bayes protocol.</summary>
/// <param name="Calibration">The calibration that was used.</param>
/// <param name="Qubits">Each qubit with a usable posterior.</param>
/// <param name="Qasm">Native OpenQASM 3 statements to put before a circuit's first gate.</param>
/// <param name="Warnings">The qubits that were left out, and why.</param>
internal sealed record Corrections(
    CalibrationReference Calibration,
    IReadOnlyList<QubitCorrection> Qubits,
    string Qasm,
    IReadOnlyList<Warning> Warnings
)
{
    /// <summary>The paper's: below this transverse error, the rotation's pulses would add more noise than they remove.</summary>
    public const double DefaultThreshold = 0.015;

    /// <summary>The paper's η, which it set by trial.</summary>
    private const double Eta = 1.33;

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
        foreach (var qubit in (qubits ?? []).Except(calibration.Qubits.Select(known => known.Qubit)))
            throw new InvalidInputException($"The calibration has no qubit {qubit}.");
        var wanted = calibration.Qubits.Where(qubit => qubits?.Contains(qubit.Qubit) != false).ToList();
        Require.That(
            wanted.Any(qubit => qubit.Bayes is not null),
            "The calibration has no bayes results for these qubits. Run a sweep with the bayes protocol."
        );
        var usable = wanted.ToLookup(qubit =>
            qubit is { Status: not QubitStatus.Dead, Bayes.Status: not BayesStatus.PoorFit }
        );
        QubitCorrection[] corrections =
        [
            .. usable[true]
                .Select(qubit =>
                {
                    var bayes = qubit.Bayes!;
                    var transverse = double.Hypot(bayes.X0.Value, bayes.Y0.Value);
                    return new QubitCorrection(
                        qubit.Qubit,
                        transverse,
                        -Math.Atan2(bayes.Y0.Value, bayes.X0.Value),
                        -Math.Atan2(transverse, bayes.Z0.Value),
                        transverse >= threshold,
                        1 - Eta * bayes.Theta?.Value / Math.PI,
                        bayes.DirectPovm,
                        bayes.MeasuredAt ?? qubit.MeasuredAt
                    );
                }),
        ];

        var prefix = new NativeGates(new Device()).Circuit();
        foreach (var correction in corrections.Where(correction => correction.Rotate))
            prefix.Rz(correction.Qubit, correction.Rz).Ry(correction.Qubit, correction.Ry).Barrier(correction.Qubit);
        return new Corrections(
            new CalibrationReference(calibration.Id, calibration.MeasuredAt),
            corrections,
            OpenQasm.Statements(prefix.Measure().Operations),
            usable[false].Any()
                ?
                [
                    new Warning(
                        "noPosterior",
                        $"Qubit {Require.List(usable[false].Select(qubit => qubit.Qubit))} is dead, was not measured or fits poorly, and is not corrected."
                    ),
                ]
                : []
        );
    }
}
