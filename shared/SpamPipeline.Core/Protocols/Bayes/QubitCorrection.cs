using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>What to change for one qubit.</summary>
/// <param name="Qubit">The physical qubit.</param>
/// <param name="Transverse">The size of its coherent preparation error, √(x₀² + y₀²).</param>
/// <param name="Rz">The angle to turn about Z first, −φ₀.</param>
/// <param name="Ry">The angle to turn about Y next, −θ₀ (Landa et al., Eq. 35).</param>
/// <param name="Rotate">Whether the error is large enough to be worth two pulses.</param>
/// <param name="AmplitudeFactor">
/// What to multiply its quarter-turn pulse's amplitude by (Eq. 38); null without θ.
/// </param>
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
)
{
    /// <summary>The paper's η, which it set by trial.</summary>
    private const double Eta = 1.33;

    /// <summary>The correction of a qubit that has a posterior.</summary>
    internal static QubitCorrection Of(QubitCalibration qubit, double threshold)
    {
        var bayes = qubit.Bayes!;
        var transverse = double.Hypot(bayes.X0.Value, bayes.Y0.Value);
        return new QubitCorrection(
            qubit.Qubit,
            transverse,
            Rz: -Math.Atan2(bayes.Y0.Value, bayes.X0.Value),
            Ry: -Math.Atan2(transverse, bayes.Z0.Value),
            Rotate: transverse >= threshold,
            AmplitudeFactor: 1 - Eta * bayes.Theta?.Value / Math.PI,
            bayes.DirectPovm,
            bayes.MeasuredAt ?? qubit.MeasuredAt
        );
    }
}
