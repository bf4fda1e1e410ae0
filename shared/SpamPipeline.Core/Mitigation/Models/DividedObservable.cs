using System.Numerics.Tensors;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Shots;
using SpamPipeline.Core.Mitigation.Twirling;
using SpamPipeline.Core.Mitigation.Variants;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>The rows and the masks of circuits, made when they are first needed.</summary>
internal sealed class RowCache
{
    private readonly Dictionary<Counts, ShotRows> _rows = [];

    public MaskScatter Scatter { get; } = new();

    public ShotRows Of(Counts counts) => _rows.TryGetValue(counts, out var known) ? known : _rows[counts] = new(counts);
}

/// <summary>One term's parities in each variant, divided by the reference's.</summary>
internal sealed class DividedTerm
{
    /// <summary>For each variant, what each parity would add to the value if that variant stood alone.</summary>
    private readonly double[][] _byVariant;

    public DividedTerm(BitProduct term, ReferenceModel model, string subject)
    {
        Term = term;
        Family = new ParityFamily(term, model.Qubits);
        var divisors = model.Reference.Parities(Family, subject);
        var gains = Family.Products(model.Polarization).Zip(divisors, (kept, divisor) => kept / divisor);
        Weights = [.. gains.Select((gain, subset) => term.Weight * Family.Coefficient(subset) * gain)];

        var basis = model.Bases[term.Basis];
        Variants = basis.WeightsOn(term.Bits);
        VariantWeights = Variants.Weights(model.Sites.Given(model.Preparation));
        _byVariant = Array.ConvertAll(basis.Circuits, circuit =>
            Family.Means(circuit).Zip(Weights, (mean, weight) => mean * weight).ToArray()
        );
        Parts = PartsWith(VariantWeights);
        ReferenceWeights = [.. Parts.Zip(divisors, (part, divisor) => -part / divisor)];
    }

    public BitProduct Term { get; }

    public ParityFamily Family { get; }

    /// <summary>What each of a circuit's parities is multiplied by.</summary>
    public double[] Weights { get; }

    public IVariantWeights Variants { get; }

    public double[] VariantWeights { get; }

    /// <summary>What each parity adds to the value.</summary>
    public double[] Parts { get; }

    /// <summary>The value's slope by each of the reference's parities.</summary>
    public double[] ReferenceWeights { get; }

    public double[] VariantValues => Array.ConvertAll(_byVariant, parts => parts.Sum());

    public double[] PartsWith(double[] variantWeights)
    {
        var parts = new double[Family.Count];
        foreach (var (own, weight) in _byVariant.Zip(variantWeights))
            TensorPrimitives.MultiplyAdd<double>(own, weight, parts, parts);
        return parts;
    }
}

/// <summary>
/// One observable under a <see cref="ReferenceModel"/>. To first order its estimate is a mean over the shots of every
/// variant and of the reference, which gives its errors, with the covariance of the terms that share any of them.
/// </summary>
internal sealed class DividedObservable(BitObservable observable, ReferenceModel model)
{
    private readonly DividedTerm[] _terms =
    [
        .. observable.Terms.Select(term => new DividedTerm(term, model, Require.Quote(observable.Text))),
    ];

    public Response Response()
    {
        var value = _terms.Sum(term => term.Parts.Sum());
        var error = model.Sites.Given(model.Preparation);
        var byBasis = _terms.GroupBy(term => term.Term.Basis).ToList();
        var circuits = byBasis.SelectMany(VariantsOf).ToList();
        var reference = SpreadOver(model.Reference.Counts, _terms.Select(term => (term.Family, term.ReferenceWeights)));
        var (ofMasks, freedom) = model.Rows.Scatter.Measured(
            circuits.Append(reference).Select(each => (each.Rows, each.Spread))
        );

        var shares = SharesByQubit();
        var bySite = _terms.SelectMany(term => term.Variants.Slopes(term.VariantValues, error));
        var (byFlips, ofSites) = model.Sites.Chain(bySite, model.Preparation);
        var byReference = shares.Select(share =>
            (Qubit: share.Key, Slope: -2 * share.Value / model.Polarization(share.Key))
        );
        var slopes = byReference
            .Concat(byFlips)
            .GroupBy(each => each.Qubit)
            .ToDictionary(own => own.Key, own => new QubitSlopes { ByPreparation = own.Sum(each => each.Slope) });
        var ofPreparation = QubitErrors.Variance(slopes, qubit => model.Errors[qubit]);
        return new Response(value)
        {
            ShotVariance = circuits.Sum(circuit => circuit.Spread.Variance),
            ShotStep = circuits.Select(circuit => circuit.Step / circuit.Rows.Counts.Shots).DefaultIfEmpty().Max(),
            MaskVariance = ofMasks + OfUnknownMasks(),
            MaskFreedom = freedom,
            CalibrationVariance = reference.Spread.Variance + ofPreparation + ofSites,
            Drift = DriftOfReadout(shares) + DriftOfPreparation(slopes),
            Preparation = new PreparationCorners(slopes, qubit => model.Errors[qubit]).Around(value, ValueWith),
            Remainders = [.. byBasis.Select(terms => terms.Select(RemainderOf).Aggregate((sum, own) => sum + own))],
        };

        Remainder RemainderOf(DividedTerm term) =>
            term.Variants.Remainder(term.VariantValues, term.Term.Most - term.Term.Least, error);
    }

    private IEnumerable<Circuit> VariantsOf(IGrouping<int, DividedTerm> terms) =>
        model
            .Bases[terms.Key]
            .Circuits.Select(
                (counts, variant) =>
                    SpreadOver(
                        counts,
                        from term in terms
                        let share = term.VariantWeights[variant]
                        where share != 0
                        select (term.Family, Array.ConvertAll(term.Weights, weight => share * weight))
                    )
            );

    private Circuit SpreadOver(Counts counts, IEnumerable<(ParityFamily Family, double[] Weights)> terms)
    {
        var rows = model.Rows.Of(counts);
        var values = new double[rows.Outcomes.Count];
        var step = Math.Sqrt(terms.Sum(term => Math.Pow(term.Family.AddTo(values, rows.Outcomes, term.Weights), 2)));
        return new Circuit(rows, rows.SpreadOf(values, step), step);
    }

    /// <summary>For each qubit, the part of the value that comes from the parities that it is in.</summary>
    private Dictionary<int, double> SharesByQubit()
    {
        var shares = new Dictionary<int, double>();
        foreach (var term in _terms)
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

    private double ValueWith(Func<int, double> preparation)
    {
        double Ratio(int qubit) => (1 - 2 * preparation(qubit)) / model.Polarization(qubit);
        double[] Parts(DividedTerm term) => term.PartsWith(term.Variants.Weights(model.Sites.Given(preparation)));
        return _terms.Sum(term => TensorPrimitives.Dot<double>(Parts(term), term.Family.Products(Ratio)));
    }

    private DriftMargin DriftOfReadout(Dictionary<int, double> shares) =>
        model.Drift.Along(
            from share in shares
            let spam = model.Errors[share.Key].Spam
            select new Exposure(share.Value * spam.Error0 / spam.Contrast, share.Value * spam.Error1 / spam.Contrast)
        );

    private DriftMargin DriftOfPreparation(Dictionary<int, QubitSlopes> slopes) =>
        model.PreparationDrift.Along(
            from slope in slopes
            let errors = model.Errors[slope.Key]
            where errors.Separates
            select Exposure.OfPreparation(errors.Source!, slope.Value.ByPreparation)
        );

    /// <summary>
    /// A bit that is not flipped in exactly half of the shots keeps some of the difference between its two errors.
    /// That difference is not known, but is at most their sum. The two circuits may or may not share their masks.
    /// </summary>
    private double OfUnknownMasks()
    {
        var ofCounts = OffsetErrors(model.Bases[0].Unchanged, term => term.Weights);
        var ofReference = OffsetErrors(model.Reference.Counts, term => term.ReferenceWeights);
        static double Worse(double first, double second) =>
            Math.Max(first * first + second * second, Math.Pow(first + second, 2));
        return ofCounts.Zip(ofReference, Worse).Sum();
    }

    private double[] OffsetErrors(Counts circuit, Func<DividedTerm, double[]> weightsOf)
    {
        var slopes = new double[circuit.Width];
        var shareError = Math.Sqrt(MaskScatter.VarianceOfShare(circuit));
        if (shareError == 0)
            return slopes;
        Array.ForEach(_terms, term => term.Family.AddOffsetSlopes(slopes, circuit, weightsOf(term)));
        double SumOfErrors(int bit) => 1 - model.Reference.ErrorsAt(bit).Contrast;
        return [.. slopes.Select((slope, bit) => slope * 2 * shareError * SumOfErrors(bit))];
    }

    private sealed record Circuit(ShotRows Rows, ShotSpread Spread, double Step);
}
