using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Mixture;
using SpamPipeline.Core.Mitigation.Observables;
using static System.FormattableString;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>Another model's results, given that the true outcome meets some conditions.</summary>
internal sealed class ConditionedModel : INoiseModel
{
    /// <summary>A share fewer standard errors above zero cannot be divided by.</summary>
    private const double LeastStdErrors = 3;

    private readonly INoiseModel _model;
    private readonly Selection _selection;

    private ConditionedModel(INoiseModel model, Selection selection, Estimate kept) =>
        (_model, _selection, Kept) = (model, selection, kept);

    public Estimate Kept { get; }

    public MitigationMethod Method => _model.Method;

    public Reliance? Reliance => _model.Reliance;

    /// <summary>Without conditions, it is the model itself.</summary>
    public static INoiseModel Of(INoiseModel model, Selection selection)
    {
        if (selection.IsEmpty)
            return model;
        var kept = model.Estimate([selection.Projector])[0].ToExpectation(selection.Projector.Text);
        Require.That(
            kept.Value > LeastStdErrors * kept.StdError,
            Invariant($"The share of shots that meet postselect and conserve is {kept.Value:G2} ± {kept.StdError:G2}, ")
                + "which is too few to condition on. Check the bits' numbers and order, or take more shots."
        );
        var share = new Estimate(kept.Value, kept.StdError) { Lower = kept.Lower, Upper = kept.Upper };
        return new ConditionedModel(model, selection, share);
    }

    /// <summary>
    /// A conditional value is r = ⟨PO⟩/⟨P⟩. The observable r + P(O − r)/⟨P⟩ has that value too, and to first order the
    /// same error, with the covariance of the two means in it.
    /// </summary>
    public Response[] Estimate(IReadOnlyList<BitObservable> observables)
    {
        BitObservable Linearized(BitObservable observable, Response numerator)
        {
            var ratio = new BitProduct(numerator.Value / Kept.Value, []);
            var centred = observable.Terms.Append(ratio with { Weight = -ratio.Weight });
            var scaled = centred.Select(term => term with { Weight = term.Weight / Kept.Value });
            var selected = _selection.Times(observable with { Terms = [.. scaled] });
            return selected with { Terms = [.. selected.Terms, ratio] };
        }

        var numerators = _model.Estimate([.. observables.Select(_selection.Times)]);
        return _model.Estimate([.. observables.Zip(numerators, Linearized)]);
    }

    public INoiseModel On(IReadOnlyList<int> bits)
    {
        int[] needed = [.. bits.Union(_selection.Bits)];
        return new ConditionedModel(_model.On(needed), _selection.On(needed), Kept);
    }

    public DistributionEstimate Invert(DistributionEstimator estimator) =>
        SelectedOutcomes.Of(_model.Invert(estimator), _selection, Kept.Value, estimator);

    public IEnumerable<Warning> Doubts(MitigationOptions options) => _model.Doubts(options);
}
