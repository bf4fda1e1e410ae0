using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Checks one qubit of a calibration that came from outside, and fills in what follows from it.</summary>
internal static class QubitCheck
{
    /// <summary>At this preparation error, a qubit's state has nothing to do with what was asked for.</summary>
    private const double RandomPreparation = 0.5;

    // How far a preparation error may pass its physical limit: by rounding, or by so many standard errors.
    private const double RoundingSlack = 1e-3;
    private const double SlackInStdErrors = 4;

    /// <summary>More than a history can show, since errors lie between 0.0001 and 1.</summary>
    private const double LargestWander = 20;

    /// <summary>A covariance is over spam0, spam1 and preparation.</summary>
    private const int CovarianceSize = 3;

    /// <summary>The eigenvalue solver fails on entries whose squares underflow.</summary>
    private const double NegligibleEntry = 1e-100;

    /// <summary>The share of a covariance's norm by which rounding may leave it asymmetric or negative.</summary>
    private const double RelativeTolerance = 1e-9;

    public static QubitCalibration Complete(QubitCalibration qubit)
    {
        Require.NoNulls(qubit.SetAside, "setAside");
        if (qubit.Status == QubitStatus.Dead)
        {
            qubit = qubit with { Reason = qubit.Reason ?? "its calibration marks it so" };
            if (qubit.Spam0 is null && qubit.Spam1 is null)
                return qubit.WithReadoutDerived();
        }

        var name = $"Qubit {qubit.Qubit}";
        Require.That(qubit.Spam0 is not null && qubit.Spam1 is not null, $"{name} needs both spam0 and spam1.");
        CheckRate(qubit.Spam0, $"{name}'s spam0");
        CheckRate(qubit.Spam1, $"{name}'s spam1");
        Require.That(
            qubit.Wander is null or (>= 0 and <= LargestWander),
            $"{name}'s wander is {qubit.Wander}; it must be from 0 to {LargestWander}."
        );
        if (qubit.SpamWithPreparation is { } earlier)
        {
            CheckRate(earlier.Spam0, $"{name}'s spamWithPreparation");
            CheckRate(earlier.Spam1, $"{name}'s spamWithPreparation");
        }

        qubit = qubit.MarkedIfDead();
        CheckPreparation(qubit, name);
        CheckLeaked(qubit, name);
        CheckMethods(qubit, name);
        CheckCovariances(qubit, name);
        return qubit.WithReadoutDerived();
    }

    private static void CheckRate(Estimate estimate, string name)
    {
        Require.Rate(estimate.Value, name);
        Require.Rate(estimate.StdError ?? 0, $"{name} stdError");
        var lower = estimate.Lower ?? 0;
        var upper = estimate.Upper ?? 1;
        Require.That(
            0 <= lower && lower <= estimate.Value && estimate.Value <= upper && upper <= 1,
            $"{name} must lie between its lower and upper, and those between 0 and 1."
        );
    }

    private static void CheckPreparation(QubitCalibration qubit, string name)
    {
        if (qubit.Preparation is null)
        {
            Require.That(
                qubit.Readout0 is null && qubit.Readout1 is null,
                $"{name} has readout errors but no preparation error; give preparation, from which they are derived."
            );
            return;
        }

        CheckRate(qubit.Preparation, $"{name}'s preparation");
        if (qubit.Status != QubitStatus.Dead && qubit.PreparationReported is not true)
            CheckPhysicalLimit(qubit, qubit.Preparation, name);
    }

    private static void CheckLeaked(QubitCalibration qubit, string name)
    {
        if (qubit.Leaked is not { } leaked)
            return;
        CheckRate(leaked, $"{name}'s leaked");
        Require.That(leaked.Value < 1, $"{name}'s leaked is 1; give the share of its shots that start leaked.");
        Require.That(qubit.Preparation is not null, $"{name} has leaked but no preparation error; give both.");
    }

    private static void CheckMethods(QubitCalibration qubit, string name)
    {
        if (qubit.PreparationSource is { } source)
        {
            Require.Rate(source.Least, $"{name}'s preparationSource least");
            Require.Rate(source.Most, $"{name}'s preparationSource most");
        }

        if (qubit.CrossCheck is { } check)
        {
            CheckRate(check.Separate, $"{name}'s crossCheck separate");
            CheckRate(check.Repeat, $"{name}'s crossCheck repeat");
            Require.Rate(check.Probability, $"{name}'s crossCheck probability");
        }
    }

    /// <summary>
    /// Lets a preparation error pass its physical limit by noise or rounding, or by being older than the combined
    /// errors.
    /// </summary>
    private static void CheckPhysicalLimit(QubitCalibration qubit, Estimate preparation, string name)
    {
        var largest = qubit.Spam.LargestPreparationError;
        var limitVariance = Math.Min(qubit.Spam0!.Variance, qubit.Spam1!.Variance);
        var stdError = Math.Sqrt(preparation.Variance + limitVariance);
        var slack = Math.Max(RoundingSlack, SlackInStdErrors * stdError);
        var isWithinLimit = preparation.Value <= largest + slack;
        var isCarriedForward = preparation.MeasuredAt is not null;
        Require.That(
            preparation.Value < RandomPreparation && (isWithinLimit || isCarriedForward),
            $"{name}'s preparation error {preparation.Value} would make a readout error negative: "
                + $"its spam0 and spam1 allow at most {largest:G4}. They must include the preparation error."
        );
    }

    private static void CheckCovariances(QubitCalibration qubit, string name)
    {
        if (qubit.Covariance is not null)
        {
            CheckShape(qubit.Covariance, $"{name}'s covariance");
            CheckPositive(qubit.Covariance, $"{name}'s covariance");
        }

        if (qubit.AncillaCovariance is not null)
            CheckShape(qubit.AncillaCovariance, $"{name}'s ancillaCovariance");
    }

    private static void CheckShape(double[][] matrix, string name)
    {
        Require.That(
            matrix.Length == CovarianceSize && matrix.All(IsRow),
            $"{name} must be a 3 by 3 matrix over spam0, spam1 and preparation."
        );

        static bool IsRow(double[]? row) => row?.Length == CovarianceSize && row.All(value => Math.Abs(value) <= 1);
    }

    private static void CheckPositive(double[][] rows, string name)
    {
        var matrix = Matrix<double>.Build.DenseOfRowArrays(rows);
        matrix.CoerceZero(NegligibleEntry);
        var tolerance = RelativeTolerance * matrix.InfinityNorm();
        var isSymmetric = (matrix - matrix.Transpose()).InfinityNorm() <= tolerance;
        Require.That(
            isSymmetric && matrix.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real >= -tolerance),
            $"{name} must be symmetric and positive semidefinite."
        );
    }
}
