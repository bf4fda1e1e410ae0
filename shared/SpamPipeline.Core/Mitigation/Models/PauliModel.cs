using System.Numerics.Tensors;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Pauli;
using SpamPipeline.Core.Mitigation.Shots;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>SPAM and the average gate noise of a given depth, with their correlations, on a few bits.</summary>
internal sealed class PauliModel : INoiseModel
{
    private readonly Counts _counts;
    private readonly IReadOnlyList<int> _qubits;
    private readonly PauliBasis _basis;
    private readonly Drift _drift;
    private readonly DepthNoise _noise;
    private readonly double[] _shots;
    private readonly double[] _ideal;

    public PauliModel(Counts counts, IReadOnlyList<int> qubits, PauliBasis basis, Drift drift)
    {
        (_counts, _qubits, _basis, _drift) = (counts, qubits, basis, drift);
        _noise = basis.NoiseOn(qubits);
        _noise.CheckRecoverable();
        _shots = counts.Outcomes.ToDense();
        _ideal = _noise.Invert(Array.ConvertAll(_shots, count => count / counts.Shots));
    }

    public MitigationMethod Method => MitigationMethod.Pauli;

    public Reliance Reliance => _basis.Reliance;

    /// <summary>What the clusters and the masks add to <see cref="Doubts"/>.</summary>
    public IReadOnlyList<Warning> Assumptions { get; init; } = [];

    /// <summary>One qubit's noise alone is a pair of flip rates, which can be inverted at any width.</summary>
    public static QubitErrors ErrorsOf(int qubit, PauliBasis basis)
    {
        var noise = basis.NoiseOn([qubit]);
        noise.CheckRecoverable();
        double[] shifts0 = [.. noise.Shifts([1, 0]).Select(read => read[1])];
        double[] shifts1 = [.. noise.Shifts([0, 1]).Select(read => read[0])];
        static double Dot(double[] first, double[] second) => TensorPrimitives.Dot<double>(first, second);
        return new QubitErrors(new ReadoutMatrix(noise.Predict(input: 0)[1], noise.Predict(input: 1)[0]))
        {
            Covariance =
            [
                [Dot(shifts0, shifts0), Dot(shifts0, shifts1), 0],
                [Dot(shifts0, shifts1), Dot(shifts1, shifts1), 0],
                [0, 0, 0],
            ],
            Source = basis.Known.Usable(qubit),
        };
    }

    public Response[] Estimate(IReadOnlyList<BitObservable> observables)
    {
        var shifts = observables.Count == 0 ? [] : _noise.Shifts(_ideal);
        var rows = new ShotRows(_counts);
        return [.. observables.Select(observable => Estimate(observable, rows, shifts))];
    }

    public INoiseModel On(IReadOnlyList<int> bits) =>
        new PauliModel(_counts.Marginal(bits), [.. bits.Select(bit => _qubits[bit])], _basis, _drift);

    public DistributionEstimate Invert(DistributionEstimator estimator) =>
        Distribution
            .OfEveryOutcome(_ideal, _counts, estimator)
            .InPlaceOf(estimator, "The mixture cannot remove the pauli method's gate noise.");

    public IEnumerable<Warning> Doubts(MitigationOptions options) =>
        options.AsksForErrorBars ? _basis.UnknownErrors().Concat(Assumptions) : Assumptions;

    /// <summary>The share of its spread by which one rare shot moves a sum. Its terms' add in quadrature.</summary>
    private static double StepShare(BitObservable observable)
    {
        var squares = observable.Terms.Sum(term => Math.Pow(term.Most - term.Least, 2));
        return observable.Range > 0 ? Math.Sqrt(squares) / observable.Range : 0;
    }

    private Response Estimate(BitObservable observable, ShotRows rows, double[][] shifts)
    {
        var perShot = _noise.PerShot(ValueAtEachOutcome(observable));
        var step = (perShot.Max() - perShot.Min()) * StepShare(observable);
        var spread = rows.SpreadOf(perShot, _shots, step);
        var ofAveraged = shifts.Sum(shift => Math.Pow(TensorPrimitives.Dot<double>(perShot, shift), 2));

        // An input has few shots in the sweep, so a rare one there can move the value more than one here.
        var shotShare = Math.Max(1.0 / _counts.Shots, _noise.Inputs?.ShotShare ?? 0);
        return new Response(spread.Mean)
        {
            ShotVariance = spread.Variance,
            ShotStep = step * shotShare,
            CalibrationVariance = ofAveraged + (_noise.Inputs?.Variance(perShot, _ideal) ?? 0),
            Drift = _drift.Along(_qubits.Select((_, bit) => ExposureAt(bit, perShot))),
        };
    }

    /// <summary>A rise of ε in an error acts as ε/contrast of further misreads, which the value would miss.</summary>
    private Exposure ExposureAt(int bit, double[] perShot)
    {
        var qubit = _basis.Known.Usable(_qubits[bit]);
        var byError = new double[2];
        for (var read = 0; read < perShot.Length; read++)
            byError[(read >> bit) & 1] += _shots[read] * (perShot[read] - perShot[read ^ (1 << bit)]);
        var scale = _counts.Shots * qubit.Spam.Contrast;
        return Exposure.Of(qubit, byError[0] / scale, byError[1] / scale);
    }

    private double[] ValueAtEachOutcome(BitObservable observable)
    {
        var values = new double[_shots.Length];
        foreach (var term in observable.Terms)
        {
            Cancellation.Check();
            for (var outcome = 0; outcome < values.Length; outcome++)
                values[outcome] += term.ValueAt(outcome);
        }

        return values;
    }
}
