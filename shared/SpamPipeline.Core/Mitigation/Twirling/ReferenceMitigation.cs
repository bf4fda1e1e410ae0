using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Numerics;
using static System.FormattableString;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>Mitigates twirled counts by an empty circuit's. A calibration supplies only δ_SP.</summary>
internal sealed class ReferenceMitigation
{
    /// <summary>A ratio is skewed if its divisor lies fewer standard errors above zero.</summary>
    private const double SafeStdErrors = 10;

    private const string OfDistribution = "the distribution";

    private readonly Counts _counts;
    private readonly Counts _reference;
    private readonly IReadOnlyList<int> _qubits;
    private readonly MitigationOptions _options;
    private readonly KnownErrors? _known;
    private readonly Polarizations _polarizations;
    private readonly List<ReferenceEstimator> _estimators = [];

    /// <param name="counts">The twirled counts.</param>
    /// <param name="qubits">The physical qubit behind each bit.</param>
    /// <param name="options">The options, with a reference.</param>
    /// <param name="known">The calibration, if there is one.</param>
    public ReferenceMitigation(Counts counts, IReadOnlyList<int> qubits, MitigationOptions options, KnownErrors? known)
    {
        var removesPreparation = options.Method == MitigationMethod.Readout;
        Require.That(
            options.Flipped.Count == 0 && (removesPreparation || options.Method is null or MitigationMethod.Combined),
            "With a reference the method is combined or readout. Leave it out for flipped circuits or pauli."
        );
        Require.That(
            !removesPreparation || known is not null,
            "The readout method takes δ_SP out of the reference, so it needs a device or a calibration."
        );
        _counts = counts;
        _reference = options.Reference!;
        _qubits = qubits;
        _options = options;
        _known = removesPreparation ? known : null;
        _polarizations = new Polarizations(_known, qubits);
    }

    private bool IsWide => _counts.Width > Distribution.FullWidth;

    public MitigationResult Run(CalibrationReference calibration)
    {
        var estimator = Estimator(_counts, _reference, _polarizations);
        var expectations = _options.Observables.Select(estimator.Expect).ToList();
        var distribution = _options.Distribution
            ? DistributionBy(estimator)
                .InPlaceOf(_options.Estimator, "The mixture needs a calibration's errors, and cannot use a reference.")
            : DistributionEstimate.None;
        var result = new MitigationResult
        {
            Calibration = calibration,
            Method = _options.Method ?? MitigationMethod.Combined,
            Shots = _counts.Shots,
            IsByReference = true,
            Probabilities = distribution.Probabilities,
            QuasiProbabilities = distribution.Quasi,
            Distribution = distribution,
            Expectations = expectations,
            Marginals = [.. _options.Marginals.Select(MarginalOf)],
        };
        var range = new PhysicalRange(_options.Observables, result);

        // A wide outcome has more projectors than a reference allows.
        if (!IsWide)
            range.AddOutcomes(distribution, estimator.Expect);
        return result with
        {
            Warnings =
            [
                .. OfCalibration(),
                .. OfReference(),
                .. ResultWarnings.For(_counts, _options, result),
                .. range.Warnings(),
            ],
        };
    }

    private ReferenceEstimator Estimator(Counts counts, Counts reference, Polarizations polarizations)
    {
        _estimators.Add(new ReferenceEstimator(counts, reference, polarizations));
        return _estimators[^1];
    }

    private Marginal MarginalOf(IReadOnlyList<int> bits)
    {
        var counts = _counts.Marginal(bits);
        var estimator = Estimator(counts, _reference.Marginal(bits), _polarizations.OnBits(bits));
        return Marginals.Of(bits, _qubits, counts.Style, estimator.Expect);
    }

    private DistributionEstimate DistributionBy(ReferenceEstimator estimator) =>
        IsWide ? FromSingleBits(estimator) : FromAllParities(estimator);

    private DistributionEstimate FromAllParities(ReferenceEstimator estimator)
    {
        var family = new ParityFamily(new string('0', _counts.Width), _counts.Style, _counts.Width);
        var (gains, _) = estimator.Gains(family, OfDistribution);
        var quasi = Walsh.Inverse([.. family.Means(_counts).Zip(gains, (mean, gain) => mean * gain)]);
        return Distribution.OfEveryOutcome(quasi, _counts);
    }

    /// <summary>A wide distribution has too many parities, so each bit is corrected by its own.</summary>
    private DistributionEstimate FromSingleBits(ReferenceEstimator estimator)
    {
        int[] bits = [.. Enumerable.Range(0, _counts.Width)];
        var errors = new KnownErrors(new Calibration { Qubits = [.. bits.Select(ErrorsOf)] });
        return Distribution.Of(_counts, new Correction(errors, bits, MitigationMethod.Combined, []).Inverse);

        QubitCalibration ErrorsOf(int bit)
        {
            var letters = string.Concat(
                bits.Select(digit => _counts.Style.BitAt(digit, bits.Length) == bit ? 'Z' : 'I')
            );
            var (gains, _) = estimator.Gains(new ParityFamily(letters, _counts.Style, bits.Length), OfDistribution);
            var error = new Estimate(Math.Max(0, (1 - 1 / gains[0]) / 2));
            return new QubitCalibration
            {
                Qubit = bit,
                Spam0 = error,
                Spam1 = error,
            };
        }
    }

    /// <summary>The signs of crosstalk stay among them, since crosstalk can bias δ_SP.</summary>
    private IEnumerable<Warning> OfCalibration()
    {
        if (_known is null)
            return [];
        var used = _qubits.Distinct().Select(_known.Usable).ToList();
        var reliance = new Reliance(used) { Separated = used, HasErrorBars = _options.AsksForErrorBars };
        var warnings = CalibrationWarnings.For(reliance, _options.CountsTime);
        return [.. FileWarnings.Of(_known.Calibration, _counts), .. warnings];
    }

    private IEnumerable<Warning> OfReference()
    {
        var weakest = _estimators.Min(estimator => estimator.WeakestReference);
        if (weakest < SafeStdErrors)
        {
            yield return WarningCode.WeakReference.Saying(
                Invariant($"A parity of the reference lies only {weakest:F1} standard errors above zero, ")
                    + "so what is divided by it is skewed, and its interval is rough. Take more shots of the reference."
            );
        }

        if (_options.Distribution && IsWide)
        {
            yield return WarningCode.IndependentBits.Saying(
                $"Beyond {Distribution.FullWidth} bits, the distribution takes the reference's errors as independent. "
                    + "Observables and marginals do not. Set distribution to false if you need only those."
            );
        }
    }
}
