using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Variants;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>
/// Twirled readout error extinction (TREX; van den Berg, Minev and Temme). Twirling leaves each parity only shrunk,
/// whatever the correlations, so it is divided by the same parity of an empty circuit. That also holds a factor of
/// 1 − 2δ_SP for each qubit, which is taken out as far as it is known.
/// </summary>
/// <param name="Bases">The twirled counts of the circuit and its variants, in each basis.</param>
/// <param name="Reference">The empty circuit's.</param>
/// <param name="Qubits">The physical qubit behind each bit.</param>
/// <param name="Errors">What is known of each qubit's δ_SP.</param>
internal sealed record ReferenceModel(
    IReadOnlyList<VariantCounts> Bases,
    TwirledReference Reference,
    IReadOnlyList<int> Qubits,
    Dictionary<int, QubitErrors> Errors
) : INoiseModel
{
    private const string OfDistribution = "the distribution";

    public MitigationMethod Method { get; init; }

    public Reliance? Reliance { get; init; }

    public SiteErrors Sites { get; init; } = SiteErrors.OfStarts;

    /// <summary>The reference is taken to have run with the circuit, so errors drift only if the user says.</summary>
    public Drift Drift { get; init; } = Drift.None;

    /// <summary>That of δ_SP, which no reference follows.</summary>
    public Drift PreparationDrift { get; init; } = Drift.None;

    /// <summary>What estimates share. A marginal's circuits are others, so it may share this too.</summary>
    public RowCache Rows { get; } = new();

    private BitProduct AllZeros => new(1, [.. Qubits.Select((_, bit) => new BitFactor('0', bit))]);

    /// <summary>Whether the distribution has too many parities to divide by, or too weak a one.</summary>
    private bool IsWide => Qubits.Count > Distribution.FullWidth || !Reference.CanDivide(new(AllZeros, Qubits));

    public Response[] Estimate(IReadOnlyList<BitObservable> observables) =>
        [
            .. observables.Select(observable =>
                observable.Terms.Any(CountsTooManyBits)
                    ? WithIndependentBits().Estimate([observable])[0]
                    : new DividedObservable(observable, this).Response()
            ),
        ];

    public INoiseModel On(IReadOnlyList<int> bits) =>
        this with
        {
            Bases = [.. Bases.Select(basis => basis.On(bits))],
            Reference = Reference.On(bits),
            Qubits = [.. bits.Select(bit => Qubits[bit])],
        };

    /// <summary>A wide outcome has more projectors than a reference allows, so its range cannot be tested.</summary>
    public DistributionEstimate Invert(DistributionEstimator estimator) =>
        IsWide
            ? WithIndependentBits().Invert(estimator) with
            {
                Suspects = [],
            }
            : Distribution
                .OfEveryOutcome(QuasiProbabilities(basis: 0), Bases[0].Unchanged, estimator)
                .InPlaceOf(estimator, "The mixture cannot use the correlations of a reference.");

    public IEnumerable<Warning> Doubts(MitigationOptions options)
    {
        if (Reference.Weakness is { } weakness)
            yield return weakness;
        if (options.Conserve.Sum(group => group.Bits.Count) > Distribution.FullWidth)
        {
            yield return WarningCode.IndependentBits.Saying(
                $"Beyond {Distribution.FullWidth} conserved bits, the reference's errors are taken as independent."
            );
        }
        else if (options.Distribution && IsWide)
        {
            yield return WarningCode.IndependentBits.Saying(
                $"The distribution has more than {Distribution.FullWidth} bits, or a parity too weak to divide by, "
                    + "so it takes the reference's errors as independent. "
                    + "Observables and marginals do not. Set distribution to false if you need only those."
            );
        }
    }

    public double Preparation(int qubit) => Errors[qubit].Preparation.Value;

    public double Polarization(int qubit) => 1 - 2 * Preparation(qubit);

    /// <summary>Of every outcome of a few bits, from all their parities.</summary>
    public double[] QuasiProbabilities(int basis)
    {
        var term = new DividedTerm(AllZeros with { Basis = basis }, this, OfDistribution);
        return Walsh.Inverse([.. term.Parts.Select((part, subset) => part / term.Family.Coefficient(subset))]);
    }

    /// <summary>A bit's readout errors, which twirling makes equal, without its δ_SP.</summary>
    public ReadoutMatrix ReadoutAt(int bit)
    {
        var parity = Reference.Parities(new ParityFamily(new(1, [new('Z', bit)]), Qubits), OfDistribution)[0];
        var error = Math.Max(0, (1 - parity / Polarization(Qubits[bit])) / 2);
        return new ReadoutMatrix(error, error);
    }

    private static bool CountsTooManyBits(BitProduct term) =>
        term.Tallies is not [] && ParityFamily.ProjectedBits(term).Length > Distribution.FullWidth;

    /// <summary>For what has too many parities: each bit is corrected by its own.</summary>
    private ProductModel WithIndependentBits()
    {
        var errors = new Dictionary<int, QubitErrors>(Errors);
        foreach (var (bit, qubit) in Qubits.Index().Where(each => each.Item != QubitErrors.NoQubit))
        {
            var error = (1 - ReadoutAt(bit).Contrast * Polarization(qubit)) / 2;
            var variance = Core.Estimate.OfRate(error, Reference.Counts.Shots).Variance;
            errors[qubit] = Errors[qubit] with
            {
                Spam = new ReadoutMatrix(error, error),
                Covariance =
                [
                    [variance, variance, 0],
                    [variance, variance, 0],
                    [0, 0, Errors[qubit].Covariance?[2][2] ?? 0],
                ],
                Ancilla = null,
                Source = null,
            };
        }

        return new ProductModel(new ProductReadout(Qubits, errors), Bases[0]) { Sites = Sites };
    }
}
