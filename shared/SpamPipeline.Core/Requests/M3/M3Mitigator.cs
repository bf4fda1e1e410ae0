using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Variants;

namespace SpamPipeline.Core.Requests.M3;

/// <summary>Quasi-probabilities that sum to 1, in the order of the counts' keys.</summary>
internal sealed record M3Quasi(double[] Values, IReadOnlyList<Warning> Warnings);

/// <summary>Expectation values in the order of their operators, without errors if the shots are unknown.</summary>
internal sealed record M3Expectations(double[] Values, double[]? StdErrors, IReadOnlyList<Warning> Warnings);

/// <summary>
/// The combined method behind M3's interface, for one list of measured qubits. All that does not depend on the counts
/// is worked out once. It is safe to share between threads.
/// </summary>
internal sealed class M3Mitigator
{
    private readonly ProductReadout _readout;
    private readonly ReadoutInverse _inverse;
    private readonly Warning[] _ofCalibration;
    private readonly bool _knowsCalibrationErrors;

    /// <param name="bits">From bit 0.</param>
    /// <param name="calibrationShots">The shots behind each column of a matrix, if they are known.</param>
    public M3Mitigator(IReadOnlyList<M3Bit> bits, long? calibrationShots)
    {
        Require.That(
            bits.Count is >= 1 and <= Limits.MitigatedBits,
            $"{bits.Count} qubits are listed; give 1 to {Limits.MitigatedBits}."
        );
        Require.That(calibrationShots is null or > 0, $"cal_shots is {calibrationShots}; it must be at least 1.");
        var qubits = bits.DistinctBy(bit => bit.Qubit)
            .Select(bit => bit.ToCalibration(calibrationShots).MarkedIfDead())
            .ToList();
        _readout = new ProductReadout(
            [.. bits.Select(bit => bit.Qubit)],
            qubits.ToDictionary(qubit => qubit.Qubit, ErrorsOf)
        );
        _inverse = _readout.Inverse;
        var living = new Reliance(qubits.FindAll(qubit => qubit.Status != QubitStatus.Dead));
        _ofCalibration = [.. DeadQubits(qubits), .. CalibrationWarnings.For(living, occasion: default)];
        _knowsCalibrationErrors = calibrationShots is not null;
        Overhead = Math.Pow(_inverse.Matrices.Aggregate(1.0, (norm, matrix) => norm * InverseNorm(matrix)), 2);
    }

    /// <summary>
    /// The squared 1-norm of the whole inverse. It bounds one shot's variance for any operator within ±1.
    /// </summary>
    public double Overhead { get; }

    public M3Quasi Correct(M3Counts given)
    {
        var counts = given.Counts;
        counts.CheckWidth(_readout.Qubits.Count);
        var (quasi, estimate) = Distribution.AtListed(given.Listed, counts, _inverse);
        var ofCounts = given.AreShots ? WarningsOf(counts, estimate) : [];
        return new M3Quasi(UnitSum.Of(quasi, counts.Shots), [.. _ofCalibration, .. ofCounts]);
    }

    /// <summary>Unbiased estimates. The calibration's warnings came with <see cref="Correct"/>.</summary>
    public M3Expectations Expect(M3Counts given, IReadOnlyList<Observable> observables, bool wantsErrors)
    {
        var options = new MitigationOptions { Observables = observables, Distribution = false };
        var input = new MitigationInput(given.Counts, QubitMap.Of(_readout.Qubits), options);
        var model = new ProductModel(_readout, input.Variants);
        var result = Estimates.Of(input, model);
        double[] values = [.. result.Expectations.Select(each => each.Value)];
        if (!given.AreShots)
            return new M3Expectations(values, StdErrors: null, Warnings: []);

        var warnings = new Diagnosis(input, model, result).Warnings(calibration: null);
        if (wantsErrors && !_knowsCalibrationErrors)
            warnings.Add(UnknownCalibrationErrors());
        return new M3Expectations(values, [.. result.Expectations.Select(each => each.StdError)], warnings);
    }

    private static double InverseNorm(ReadoutMatrix matrix)
    {
        double OfColumn(int read) => Math.Abs(matrix.Inverse(0, read)) + Math.Abs(matrix.Inverse(1, read));
        return Math.Max(OfColumn(0), OfColumn(1));
    }

    /// <summary>M3 goes on past a faulty qubit, as its scripts expect. Inverting one would swamp every bit.</summary>
    private static QubitErrors ErrorsOf(QubitCalibration qubit) =>
        qubit.Status == QubitStatus.Dead
            ? QubitErrors.None
            : new QubitErrors(qubit.Spam) { Covariance = qubit.CovarianceOrDiagonal };

    private static IEnumerable<Warning> DeadQubits(IEnumerable<QubitCalibration> qubits) =>
        qubits
            .Where(qubit => qubit.Status == QubitStatus.Dead)
            .Select(qubit =>
                WarningCode.PoorQubit.Saying(
                    $"Qubit {qubit.Qubit} is dead: {qubit.Reason}. Its bit is left uncorrected, so trust no value that "
                        + "depends on it."
                )
            );

    private static Warning UnknownCalibrationErrors() =>
        WarningCode.CalibrationErrorUnknown.Saying(
            "The shots behind the calibration are unknown, so the standard deviation leaves its uncertainty out. "
                + "Set cal_shots before apply_correction."
        );

    private List<Warning> WarningsOf(Counts counts, DistributionEstimate estimate)
    {
        var result = new MitigationResult { Distribution = estimate };
        var ofRange = PhysicalRange.Warnings(
            new ProductModel(_readout, VariantCounts.Of(counts)),
            counts,
            observables: [],
            result
        );
        return [.. DistributionWarnings.TooFewShots(counts), .. ofRange];
    }
}
