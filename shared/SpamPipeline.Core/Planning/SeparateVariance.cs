using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>What each kind of circuit adds to the variance of a qubit's δ_SP, at one shot for each setting.</summary>
internal readonly record struct SeparateVariance(double EqualStates, double OneCnot, double TwoCnots)
{
    /// <summary>δ_SP is (1 − s) / 2, where s is a product of powers of contrasts.</summary>
    public static SeparateVariance Of(
        ExpectedQubit qubit,
        ReadoutMatrix ancilla,
        double fidelity,
        PreparationEstimator estimator
    )
    {
        var s = 1 - 2 * qubit.Preparation;

        // A contrast without a CNOT comes from half of its settings' shots. A square root quarters a variance.
        var ofAlpha = 2 * Relative(ancilla, shrink: 1);
        var ofBeta1 = Relative(ancilla, s * fidelity);
        var ofBeta2 = Relative(ancilla, fidelity * fidelity);
        var ofOwn = 2 * Relative(qubit.Spam, shrink: 1);
        var ofControl = Relative(qubit.Spam, fidelity);
        SeparateVariance relative = estimator switch
        {
            PreparationEstimator.Symmetric => new(0, ofBeta1 + Relative(ancilla, fidelity), 0),
            PreparationEstimator.IdealGate => new(ofAlpha, ofBeta1, 0),
            PreparationEstimator.Uncorrelated => new((ofAlpha + ofOwn) / 4, ofBeta1 + ofControl / 4, ofBeta2 / 4),
            _ => new(ofAlpha / 4, ofBeta1, ofBeta2 / 4),
        };
        return relative.Times(s * s / 4);
    }

    public double Under(ShotShare share) =>
        EqualStates / share.EqualStates + OneCnot / share.OneCnot + TwoCnots / share.TwoCnots;

    public SeparateVariance Plus(SeparateVariance other) =>
        new(EqualStates + other.EqualStates, OneCnot + other.OneCnot, TwoCnots + other.TwoCnots);

    /// <summary>Each part as a share of the whole.</summary>
    public SeparateVariance Normalized() => Times(1 / Under(ShotShare.Even));

    private SeparateVariance Times(double factor) => new(factor * EqualStates, factor * OneCnot, factor * TwoCnots);

    /// <summary>The relative variance of a shrunken contrast, from one shot in each of two settings.</summary>
    private static double Relative(ReadoutMatrix errors, double shrink)
    {
        var contrast = shrink * errors.Contrast;
        var offset = errors.Error1 - errors.Error0;
        return (1 - contrast * contrast - offset * offset) / (2 * contrast * contrast);
    }
}
