using System.Numerics.Tensors;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Shots;
using SpamPipeline.Core.Mitigation.Twirling;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>
/// Twirled readout error extinction (TREX; van den Berg, Minev and Temme). Twirling leaves each parity only shrunk,
/// whatever the correlations, so it is divided by the same parity of an empty circuit. That also holds a factor of
/// 1 − 2δ_SP for each qubit, which is taken out as far as it is known.
/// </summary>
/// <param name="Counts">The twirled counts.</param>
/// <param name="Reference">The empty circuit's.</param>
/// <param name="Qubits">The physical qubit behind each bit.</param>
/// <param name="Errors">What is known of each qubit's δ_SP.</param>
internal sealed record ReferenceModel(
    Counts Counts,
    TwirledReference Reference,
    IReadOnlyList<int> Qubits,
    Dictionary<int, QubitErrors> Errors
) : INoiseModel
{
    private const string OfDistribution = "the distribution";

    public MitigationMethod Method { get; init; }

    public Reliance? Reliance { get; init; }

    /// <summary>The reference is taken to have run with the circuit, so errors drift only if the user says.</summary>
    public Drift Drift { get; init; } = Drift.None;

    private bool IsWide => Counts.Width > Distribution.FullWidth;

    public Response[] Estimate(IReadOnlyList<BitObservable> observables)
    {
        ShotRows[] rows = [new(Counts), new(Reference.Counts)];
        var scatter = new MaskScatter(rows);
        return [.. observables.Select(observable => Estimate(observable, rows, scatter))];
    }

    public INoiseModel On(IReadOnlyList<int> bits) =>
        this with
        {
            Counts = Counts.Marginal(bits),
            Reference = Reference.On(bits),
            Qubits = [.. bits.Select(bit => Qubits[bit])],
        };

    public DistributionEstimate Invert(DistributionEstimator estimator) =>
        IsWide
            ? FromSingleBits(estimator)
            : FromAllParities(estimator)
                .InPlaceOf(estimator, "The mixture cannot use the correlations of a reference.");

    public IEnumerable<Warning> Doubts(MitigationOptions options)
    {
        if (Reference.Weakness is { } weakness)
            yield return weakness;
        if (options.Distribution && IsWide)
        {
            yield return WarningCode.IndependentBits.Saying(
                $"Beyond {Distribution.FullWidth} bits, the distribution takes the reference's errors as independent. "
                    + "Observables and marginals do not. Set distribution to false if you need only those."
            );
        }
    }

    /// <summary>To first order the estimate is a mean over both circuits' shots, which gives its errors.</summary>
    private Response Estimate(BitObservable observable, ShotRows[] rows, MaskScatter scatter)
    {
        var terms = observable.Terms.Select(term => Divided(term, Require.Quote(observable.Text))).ToList();
        var value = terms.Sum(term => term.Parts.Sum());
        var (ofCounts, step) = Spread(rows[0], terms, term => term.Weights);
        var (ofReference, _) = Spread(rows[1], terms, term => term.ReferenceWeights);

        var shares = SharesByQubit(terms);
        QubitSlopes SlopesOf(int qubit) => new() { ByPreparation = -2 * shares[qubit] / Polarization(qubit) };
        var slopes = shares.Keys.ToDictionary(qubit => qubit, SlopesOf);
        return new Response(value)
        {
            ShotVariance = ofCounts.Variance,
            ShotStep = step / Counts.Shots,
            MaskVariance = scatter.Measured([ofCounts, ofReference], [1, 1]) + OfUnknownMasks(terms),
            MaskFreedom = scatter.DegreesOfFreedom,
            CalibrationVariance = ofReference.Variance + QubitErrors.Variance(slopes, qubit => Errors[qubit]),
            Drift = Drift.Along(shares.Select(share => ExposureOf(share.Key, share.Value))),
            Preparation = new PreparationCorners(slopes, qubit => Errors[qubit]).Around(value, ValueWith),
        };

        double ValueWith(Func<int, double> preparation)
        {
            double Ratio(int qubit) => (1 - 2 * preparation(qubit)) / Polarization(qubit);
            return terms.Sum(term => TensorPrimitives.Dot<double>(term.Parts, term.Family.Products(Ratio)));
        }
    }

    private static (ShotSpread Spread, double Step) Spread(
        ShotRows rows,
        List<Term> terms,
        Func<Term, double[]> weightsOf
    )
    {
        var values = new double[rows.Outcomes.Count];
        var step = Math.Sqrt(terms.Sum(term => Math.Pow(term.Family.AddTo(values, rows.Outcomes, weightsOf(term)), 2)));
        return (rows.SpreadOf(values, step), step);
    }

    /// <summary>For each qubit, the part of the value that comes from the parities that it is in.</summary>
    private static Dictionary<int, double> SharesByQubit(List<Term> terms)
    {
        var shares = new Dictionary<int, double>();
        foreach (var term in terms)
        {
            foreach (var member in term.Family.Members)
            {
                var share = shares.GetValueOrDefault(member.Qubit);
                for (var subset = 0; subset < term.Parts.Length; subset++)
                    share += member.IsIn(subset) ? term.Parts[subset] : 0;
                shares[member.Qubit] = share;
            }
        }

        return shares;
    }

    private double Polarization(int qubit) => 1 - 2 * Errors[qubit].Preparation.Value;

    private Exposure ExposureOf(int qubit, double share)
    {
        var spam = Errors[qubit].Spam;
        return new Exposure(share * spam.Error0 / spam.Contrast, share * spam.Error1 / spam.Contrast);
    }

    private Term Divided(BitProduct term, string subject)
    {
        var family = new ParityFamily(term.Factors, Qubits);
        var divisors = Reference.Parities(family, subject);
        var gains = family.Products(Polarization).Zip(divisors, (polarization, divisor) => polarization / divisor);
        double[] weights = [.. gains.Select((gain, subset) => term.Weight * family.Coefficient(subset) * gain)];
        double[] parts = [.. family.Means(Counts).Zip(weights, (mean, weight) => mean * weight)];
        return new Term(family, weights, parts, [.. parts.Zip(divisors, (part, divisor) => -part / divisor)]);
    }

    /// <summary>
    /// A bit that is not flipped in exactly half of the shots keeps some of the difference between its two errors.
    /// That difference is not known, but is at most their sum. The two circuits may or may not share their masks.
    /// </summary>
    private double OfUnknownMasks(List<Term> terms)
    {
        var ofCounts = OffsetErrors(Counts, terms, term => term.Weights);
        var ofReference = OffsetErrors(Reference.Counts, terms, term => term.ReferenceWeights);
        static double Worse(double first, double second) =>
            Math.Max(first * first + second * second, Math.Pow(first + second, 2));
        return ofCounts.Zip(ofReference, Worse).Sum();
    }

    private double[] OffsetErrors(Counts circuit, List<Term> terms, Func<Term, double[]> weightsOf)
    {
        var slopes = new double[circuit.Width];
        var shareError = Math.Sqrt(MaskScatter.VarianceOfShare(circuit));
        if (shareError == 0)
            return slopes;
        terms.ForEach(term => term.Family.AddOffsetSlopes(slopes, circuit, weightsOf(term)));
        return [.. slopes.Select((slope, bit) => slope * 2 * shareError * (1 - Reference.ErrorsAt(bit).Contrast))];
    }

    private DistributionEstimate FromAllParities(DistributionEstimator estimator)
    {
        var allZeros = new BitProduct(1, [.. Qubits.Select((_, bit) => new BitFactor('0', bit))]);
        var (family, _, parts, _) = Divided(allZeros, OfDistribution);
        var parities = parts.Select((part, subset) => part / family.Coefficient(subset));
        return Distribution.OfEveryOutcome(Walsh.Inverse([.. parities]), Counts, estimator);
    }

    /// <summary>A wide distribution has too many parities, so each bit is corrected by its own.</summary>
    private DistributionEstimate FromSingleBits(DistributionEstimator estimator)
    {
        ReadoutMatrix MatrixOf(int qubit, int bit)
        {
            var parity = Reference.Parities(new ParityFamily([new('Z', bit)], Qubits), OfDistribution)[0];
            var error = Math.Max(0, (1 - parity / Polarization(qubit)) / 2);
            return new ReadoutMatrix(error, error);
        }

        // A wide outcome has more projectors than a reference allows, so its range cannot be tested.
        var inverse = new ReadoutInverse([.. Qubits.Select(MatrixOf)], Clusters: []);
        return EstimatorChoice.Estimate([Counts], [1], inverse, estimator) with { Suspects = [] };
    }

    /// <param name="Family">A term's parities.</param>
    /// <param name="Weights">What each of the circuit's is multiplied by.</param>
    /// <param name="Parts">What each then adds to the value.</param>
    /// <param name="ReferenceWeights">The value's slope by each of the reference's.</param>
    private sealed record Term(ParityFamily Family, double[] Weights, double[] Parts, double[] ReferenceWeights);
}
