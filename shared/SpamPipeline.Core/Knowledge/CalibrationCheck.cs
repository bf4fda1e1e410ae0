using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Checks a calibration that came from outside, and fills in what follows from it.</summary>
internal static class CalibrationCheck
{
    public static Calibration Complete(Calibration calibration)
    {
        Require.That(
            calibration.FormatVersion is >= 1 and <= Json.FormatVersion,
            $"The calibration has format version {calibration.FormatVersion}, and this release reads up to {Json.FormatVersion}. Upgrade SpamPipeline."
        );
        Require.NoNulls(calibration.Qubits, "qubits");
        Require.NoNulls(calibration.Couplers, "couplers");
        Require.That(calibration.Qubits.Count > 0, "The calibration has no qubits.");
        var seen = new HashSet<int>();
        foreach (var qubit in calibration.Qubits)
        {
            Require.That(
                qubit.Qubit is >= 0 and < Limits.DeviceQubits,
                $"Qubit {qubit.Qubit} is out of range; qubits are numbered from 0 to {Limits.DeviceQubits - 1}."
            );
            Require.That(
                seen.Add(qubit.Qubit),
                $"Qubit {qubit.Qubit} appears twice in the calibration; keep one entry."
            );
        }

        var edges = new HashSet<Edge>();
        foreach (var coupler in calibration.Couplers ?? [])
        {
            Require.That(
                coupler.Qubits is [>= 0, >= 0] && edges.Add(coupler.Edge),
                $"The coupler [{Require.List(coupler.Qubits)}] must name two qubits and appear once."
            );
        }

        foreach (var protocol in ProtocolCatalog.All)
            protocol.Check(calibration);
        return calibration with { Qubits = [.. calibration.Qubits.OrderBy(qubit => qubit.Qubit).Select(Complete)] };
    }

    private static QubitCalibration Complete(QubitCalibration qubit)
    {
        var name = $"Qubit {qubit.Qubit}";
        if (qubit.Status == QubitStatus.Dead)
            qubit = qubit with { Reason = qubit.Reason ?? "its calibration marks it so" };
        if (qubit is { Status: QubitStatus.Dead, Spam0: null, Spam1: null })
            return qubit.WithReadoutDerived();
        Require.That(qubit.Spam0 is not null && qubit.Spam1 is not null, $"{name} needs both spam0 and spam1.");
        CheckRate(qubit.Spam0, $"{name}'s spam0");
        CheckRate(qubit.Spam1, $"{name}'s spam1");
        qubit = qubit.MarkedIfDead();
        if (qubit.Preparation is { } preparation)
        {
            CheckRate(preparation, $"{name}'s preparation");
            if (qubit.Status != QubitStatus.Dead)
                CheckPreparation(qubit, preparation, name);
        }

        Require.That(
            qubit.Preparation is not null || (qubit.Readout0 is null && qubit.Readout1 is null),
            $"{name} has readout errors but no preparation error; give preparation, from which they are derived."
        );
        CheckCovariance(qubit.Covariance, $"{name}'s covariance", positive: true);
        CheckCovariance(qubit.AncillaCovariance, $"{name}'s ancillaCovariance", positive: false);
        return qubit.WithReadoutDerived();
    }

    private static void CheckRate(Estimate estimate, string name)
    {
        Require.Rate(estimate.Value, name);
        Require.Rate(estimate.StdError ?? 0, $"{name} stdError");
        Require.That(
            estimate.Lower is null or >= 0
                && estimate.Upper is null or <= 1
                && !(estimate.Lower > estimate.Value)
                && !(estimate.Upper < estimate.Value),
            $"{name} must lie between its lower and upper, and those between 0 and 1."
        );
    }

    /// <summary>Lets a preparation error pass its physical limit by noise or rounding, or by being older than the combined errors.</summary>
    private static void CheckPreparation(QubitCalibration qubit, Estimate preparation, string name)
    {
        var largest = qubit.Spam.LargestPreparationError;
        var slack = Math.Max(
            1e-3,
            4 * Math.Sqrt(preparation.Variance + Math.Min(qubit.Spam0!.Variance, qubit.Spam1!.Variance))
        );
        Require.That(
            preparation.Value < 0.5 && (preparation.Value <= largest + slack || preparation.MeasuredAt is not null),
            $"{name}'s preparation error {preparation.Value} would make a readout error negative: its spam0 and spam1 allow at most {largest:G4}. They must include the preparation error."
        );
    }

    private static void CheckCovariance(double[][]? matrix, string name, bool positive)
    {
        if (matrix is null)
            return;
        Require.That(
            matrix.Length == 3 && matrix.All(row => row is { Length: 3 } && row.All(value => Math.Abs(value) <= 1)),
            $"{name} must be a 3 by 3 matrix over spam0, spam1 and preparation."
        );
        if (!positive)
            return;
        var dense = Matrix<double>.Build.DenseOfRowArrays(matrix);

        // The solver fails on entries whose squares underflow.
        dense.CoerceZero(1e-100);
        var tolerance = 1e-9 * dense.InfinityNorm();
        Require.That(
            (dense - dense.Transpose()).InfinityNorm() <= tolerance
                && dense.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real >= -tolerance),
            $"{name} must be symmetric and positive semidefinite."
        );
    }
}
