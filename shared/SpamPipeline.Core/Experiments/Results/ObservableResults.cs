using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Mitigation;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Observables;
using static System.FormattableString;

namespace SpamPipeline.Core.Experiments.Results;

/// <summary>The values of one set of parameters' observables, and what is doubtful in them.</summary>
internal sealed class ObservableResults
{
    /// <summary>The plan's forecast of the errors is rough, so a precision counts as missed only beyond this.</summary>
    private const double MostMissed = 1.5;

    private readonly List<Warning> _warnings = [];
    private readonly Selection _selection;
    private readonly ReferenceModel _whole;
    private readonly Lazy<INoiseModel> _model;
    private readonly Lazy<INoiseModel>? _unsureOfUnknown;

    /// <param name="measurement">The observables and their conditions.</param>
    /// <param name="model">That of all the shots.</param>
    /// <param name="precision">That which was asked for, if any.</param>
    public ObservableResults(Measurement measurement, ReferenceModel model, double? precision)
    {
        (_selection, _whole) = (measurement.Selection, model);
        _model = new(() => ConditionedModel.Of(model, _selection));
        if (model.Errors.Any(each => each.Key != QubitErrors.NoQubit && !each.Value.Separates))
            _unsureOfUnknown = new(() => ConditionedModel.Of(SureOfMeasured(model), _selection));
        Expectations = [.. measurement.Observables.Select(Estimate)];

        var found = measurement.Observables.Zip(Expectations).Where(each => each.Second is not null).ToList();
        var (asked, values) = (found.ConvertAll(each => each.First), found.ConvertAll(each => each.Second!));
        var result = new MitigationResult { Expectations = values };
        _warnings.AddRange(model.Doubts(new MitigationOptions { Distribution = false }));
        _warnings.AddRange(Diagnosis.UselessVariances(asked, values));
        _warnings.AddRange(PhysicalRange.Warnings(model, model.Bases[0].Unchanged, asked, result));
        if (values.MaxBy(each => each.StdError) is { } worst && worst.StdError > MostMissed * precision)
            _warnings.Add(PrecisionMissed(worst, precision));
    }

    /// <summary>Null for an observable that the reference is too weak to correct.</summary>
    public Expectation?[] Expectations { get; }

    public IReadOnlyList<Warning> Warnings => _warnings;

    public Estimate? Kept => _model.IsValueCreated ? _model.Value.Kept : null;

    public static Expectation OfConstant(BitObservable observable)
    {
        var constant = observable.Terms.Sum(term => term.Weight);
        return new Response(constant).ToExpectation(observable.Text) with { Raw = constant };
    }

    private static Warning PrecisionMissed(Expectation worst, double? precision) =>
        WarningCode.PrecisionMissed.Saying(
            Invariant(
                $"The standard error of {worst.Observable} is {worst.StdError:G2}, and {precision} was asked for. "
            ) + $"The errors were larger than expected, or few shots were kept. {worst.Advice}"
        );

    /// <summary>The model in which only a δ_SP that is not known has a range.</summary>
    private static ReferenceModel SureOfMeasured(ReferenceModel model)
    {
        static QubitErrors Sure(QubitErrors errors)
        {
            var value = errors.Preparation.Value;
            return errors.Separates ? errors with { Preparation = new(value, Least: value, Most: value) } : errors;
        }

        return model with
        {
            Errors = model.Errors.ToDictionary(each => each.Key, each => Sure(each.Value)),
        };
    }

    /// <summary>
    /// Qiskit's users publish the standard error alone. So it also holds a stored δ_SP's drift, and each bias that
    /// is bounded and not measured, as if that could lie anywhere within its bound.
    /// </summary>
    private double WholeError(BitObservable observable, Expectation estimate)
    {
        var ofUnknown = _unsureOfUnknown?.Value.Estimate([observable])[0].Preparation ?? default;
        var bounded = estimate.OfAssumptions + ofUnknown;
        var random = double.Hypot(estimate.StdError, estimate.DriftError);
        return double.Hypot(random, Math.Max(bounded.Below, bounded.Above) / Math.Sqrt(3));
    }

    /// <summary>From the unchanged circuit, with its twirling undone and nothing else.</summary>
    private double? Raw(BitObservable observable)
    {
        double Mean(BitProduct term)
        {
            var family = new ParityFamily(term, _whole.Qubits);
            var means = family.Means(_whole.Bases[term.Basis].Unchanged);
            return term.Weight * means.Select((mean, subset) => mean * family.Coefficient(subset)).Sum();
        }

        var kept = _selection.Projector.Terms.Sum(Mean);
        return kept > 0 ? _selection.Times(observable).Terms.Sum(Mean) / kept : null;
    }

    /// <summary>One observable that cannot be corrected must not cost the others, which were paid for.</summary>
    private Expectation? Estimate(BitObservable observable)
    {
        if (observable.Terms.All(term => term.Factors is []))
            return OfConstant(observable);
        try
        {
            var estimate = Estimates.Of([observable], _model.Value)[0];
            return estimate with { StdError = WholeError(observable, estimate), Raw = Raw(observable) };
        }
        catch (InvalidInputException refusal)
        {
            _warnings.Add(WarningCode.NoValue.Saying($"There is no value for {observable.Text}. {refusal.Message}"));
            return null;
        }
    }
}
