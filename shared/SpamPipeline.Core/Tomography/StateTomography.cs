using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>
/// State tomography through the real detector (Aasen et al.). The detector enters the likelihood; nothing is inverted.
/// </summary>
internal static class StateTomography
{
    public const int MostQubits = 8;

    private const int MostBayesianQubits = 2;

    /// <summary>Allows for a target whose entries were rounded.</summary>
    private const double TraceTolerance = 1e-2;

    // Where the search starts and ends on a progress bar.
    private const double SearchStart = 0.05;
    private const double SearchEnd = 0.9;

    /// <summary>The 3ⁿ bases to measure in, each with the gates that turn it to Z.</summary>
    /// <param name="qubits">The physical qubit measured into each classical bit.</param>
    /// <param name="bitOrder">Which end of a basis's name is bit 0.</param>
    /// <exception cref="InvalidInputException">There are more than eight qubits, or one is repeated.</exception>
    public static IReadOnlyList<BasisRotation> Bases(IReadOnlyList<int> qubits, BitOrder bitOrder = BitOrder.Right)
    {
        CheckQubits(qubits);
        var bases = Enumerable.Range(0, BasisIndex.Count(qubits.Count));
        return [.. bases.Select(basis => Rotation(basis, qubits, bitOrder))];
    }

    /// <summary>Reconstructs a state.</summary>
    /// <param name="calibration">The device's errors.</param>
    /// <param name="qubits">The physical qubit measured into each classical bit.</param>
    /// <param name="settings">The counts in every one of <see cref="Bases"/>. A repeated basis adds its counts.</param>
    /// <param name="options">The estimator, the detector and a target state.</param>
    /// <exception cref="InvalidInputException">A basis is missing, a width is wrong, or a qubit is dead.</exception>
    public static TomographyResult Reconstruct(
        Calibration calibration,
        IReadOnlyList<int> qubits,
        IEnumerable<BasisCounts> settings,
        TomographyOptions? options = null
    ) => Reconstruct(new KnownErrors(calibration), qubits, settings, options);

    /// <summary>Reconstructs a state from a calibration that has been checked already.</summary>
    public static TomographyResult Reconstruct(
        KnownErrors known,
        IReadOnlyList<int> qubits,
        IEnumerable<BasisCounts> settings,
        TomographyOptions? options = null
    )
    {
        options ??= new TomographyOptions();
        var bayesian = options.Estimator == TomographyEstimator.Bme;
        var occasion = new Occasion(options.CountsTime, options.OnSimulator);
        var drift = new Drift(options.CountsTime, options.Drift);
        CheckSizes(qubits, options.Estimator);
        WorkProgress.Report(0, "preparing");
        var bases = settings.ToList();
        var data = new TomographyData(qubits, bases);
        var blocks = DetectorChoice.For(known.Calibration, [.. qubits.Select(known.Usable)], options.Detector);
        var target = options.Target is null ? null : Target(options.Target, 1 << qubits.Count);
        var detector = new DetectorModel(blocks);
        var counts = data.InOrderOf(blocks);

        var inversion = new LinearInversion(detector, data);
        var mostLikely = MaximumLikelihood.State(detector.Measurement, counts, inversion.Coordinates, ReportSearch);
        WorkProgress.Report(SearchEnd, "checking");
        var samples = bayesian ? Posterior(detector, counts, mostLikely) : null;
        var estimate = samples is null ? mostLikely : Mean(samples);
        var state = detector.State(estimate);
        var purity = Hermitian.Purity(state);
        var marginals = new MarginalCheck(data, blocks);
        var result = new TomographyResult(known.Reference, options.Estimator, ComplexMatrix.Of(state), purity)
        {
            PreparationShift = options.Detector == DetectorSource.None ? null : Shift(blocks, estimate, state),
            FitProbability = marginals.FitProbability,
            Detectors = [.. blocks.Select(Used)],
            Warnings =
            [
                .. BasisWarnings.For(bases),
                .. UnusedDrift(options),
                .. FileWarnings.Of(known.Calibration),
                .. CalibrationWarnings.For(DetectorChoice.RelianceOf(blocks, options.Detector), occasion),
                .. DetectorChoice.UnusedClusters(known.Calibration, blocks, options.Detector),
                .. marginals.Warnings(),
                .. new RangeCheck(detector, inversion).Warnings(target),
            ],
        };
        if (target is not null)
            result = WithFidelity(result, FidelityEstimate.Of(target, detector, inversion, mostLikely, state, drift));

        if (samples is not null)
        {
            var states = samples.ConvertAll(detector.State);
            var shifts = detector.CalibrationShifts(estimate).ToList();
            result = WithErrors(result, new StateErrors(state, detector.State(mostLikely), states, shifts), target);
        }

        WorkProgress.Report(1, "done");
        return result;
    }

    /// <summary>The limits that can be checked before any counts are read.</summary>
    public static void CheckSizes(IReadOnlyList<int> qubits, TomographyEstimator estimator)
    {
        Require.That(
            estimator != TomographyEstimator.Bme || qubits.Count <= MostBayesianQubits,
            $"The Bayesian mean takes up to {MostBayesianQubits} qubits; use the mle estimator "
                + $"for up to {MostQubits}."
        );
        CheckQubits(qubits);
    }

    private static void CheckQubits(IReadOnlyList<int> qubits) =>
        Require.That(
            qubits.Count is >= 1 and <= MostQubits && qubits.Distinct().Count() == qubits.Count,
            $"Tomography takes 1 to {MostQubits} qubits, each once."
        );

    internal static Matrix<Complex> Target(ComplexMatrix target, int size)
    {
        var matrix = target.Positive(size, "The target");
        Require.That(
            Math.Abs(matrix.Trace().Real - 1) < TraceTolerance,
            $"The target is not normalized: its trace is {matrix.Trace().Real:G4}."
        );
        return matrix / matrix.Trace();
    }

    private static IEnumerable<Warning> UnusedDrift(TomographyOptions options)
    {
        var hasNoEffect = options.Target is null || options.Detector == DetectorSource.None;
        if (options.Drift is null || !hasNoEffect)
            yield break;
        yield return WarningCode.UnusedInput.Saying(
            "drift was not used. It enters only the fidelity's interval, with a target and a detector other than none."
        );
    }

    private static void ReportSearch(double done) =>
        WorkProgress.Report(double.Lerp(SearchStart, SearchEnd, done), "fitting");

    private static TomographyResult WithErrors(TomographyResult result, StateErrors errors, Matrix<Complex>? target) =>
        result with
        {
            StdErrors = errors.OfEntries(),
            PurityStdError = errors.Of(Hermitian.Purity),
            FidelityStdError = target is null
                ? null
                : result.FidelityStdError ?? errors.Of(Hermitian.FidelityTo(target)),
        };

    private static PreparationShift Shift(List<DetectorBlock> blocks, double[] estimate, Matrix<Complex> state)
    {
        var effect = PreparationEffect.OfAll(blocks);
        return new PreparationShift(effect.OnEntries(state), effect.OnPurity(estimate));
    }

    private static TomographyResult WithFidelity(TomographyResult result, FidelityEstimate fidelity) =>
        result with
        {
            Fidelity = fidelity.Value,
            FidelityLower = fidelity.Lower,
            FidelityUpper = fidelity.Upper,
            FidelityStdError = fidelity.StdError,
            DriftError = fidelity.DriftError,
            PreparationShift = result.PreparationShift is { } shift
                ? shift with
                {
                    Fidelity = fidelity.PreparationShift,
                }
                : null,
        };

    private static BasisRotation Rotation(int basis, IReadOnlyList<int> qubits, BitOrder bitOrder)
    {
        var axes = new char[qubits.Count];
        var circuit = new NativeGates(new Device()).Circuit();
        foreach (var (bit, qubit) in qubits.Index())
        {
            axes[bit] = PauliIndex.Axes[BasisIndex.Axis(basis, bit)];
            circuit.ToZ(qubit, axes[bit]);
        }

        if (bitOrder != BitOrder.Left)
            Array.Reverse(axes);
        return new BasisRotation(new string(axes), OpenQasm.Statements(circuit.Measure().Operations));
    }

    private static List<double[]> Posterior(DetectorModel detector, double[] counts, double[] mostLikely)
    {
        var random = Seeds.Stream(seed: 0, "tomography");
        return new BayesianMean(detector.Measurement.ToMatrix(), counts, random).Draw(mostLikely);
    }

    private static double[] Mean(List<double[]> samples)
    {
        var paulis = Enumerable.Range(0, samples[0].Length);
        return [.. paulis.Select(pauli => samples.Average(sample => sample[pauli]))];
    }

    private static DetectorUsed Used(DetectorBlock block) =>
        new([.. block.Qubits.Select(qubit => qubit.Qubit)], block.Source);
}
