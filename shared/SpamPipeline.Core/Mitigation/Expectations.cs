using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>
/// Unbiased expectation values. The inverse of a product is the product of the inverses, so each shot
/// contributes a product of one factor for each bit or cluster, and the spread of those products is the shot noise.
/// </summary>
internal static class Expectations
{
    private const double UnseenShots = 2;

    /// <summary>With so many shots of the rarer kind, their own spread can be trusted.</summary>
    private const double EnoughShots = 12;

    public static Expectation Of(Observable observable, Counts[] circuits, Correction correction)
    {
        var style = circuits[0].Style;
        var terms = observable
            .Terms.Select(term => new ProductTerm(term.Letters, term.Weight, style, correction))
            .ToList();
        var slopes = new ErrorSlopes[correction.Matrices.Length];
        var clusterSlopes = Array.ConvertAll(correction.Clusters, cluster => new ClusterSlopes(cluster.Measured));
        var means = new double[circuits.Length];
        var step = Math.Sqrt(terms.Sum(term => term.Step * term.Step));
        var value = 0.0;
        var shotVariance = 0.0;
        foreach (var (index, circuit) in circuits.Index())
        {
            var weight = correction.Expansion.Weights[index];
            var counts = circuit.Outcomes.Weights;
            var values = new double[counts.Length];
            foreach (var term in terms)
                term.AddTo(values, slopes, clusterSlopes, circuit.Outcomes, weight / circuit.Shots);

            var mean = values.Zip(counts, (each, count) => each * count).Sum() / circuit.Shots;
            var squares = values.Zip(counts, (each, count) => (each - mean) * (each - mean) * count).Sum();
            means[index] = mean;
            value += weight * mean;
            shotVariance += weight * weight * ShotVariance(squares, step, circuit);
        }

        var calibration = new CalibrationResponse(correction, slopes, clusterSlopes, means);
        var result = WithErrors(observable, value, shotVariance, calibration.Variance);
        var higherOrders = correction.Expansion.HigherOrderBias(means, observable.Range);
        var unmeasured = Array.ConvertAll(clusterSlopes, cluster => cluster.UnmeasuredShifts());
        return result with
        {
            Lower = result.Lower + calibration.GateNoiseBelow - higherOrders + unmeasured.Sum(shift => shift.Below),
            Upper = result.Upper + calibration.GateNoiseAbove + higherOrders + unmeasured.Sum(shift => shift.Above),
            ShotStep = step / circuits[0].Shots,
            HigherOrderBias = higherOrders,
        };
    }

    /// <summary>
    /// The variance of a mean, from the sum of its shots' squared deviations. When that sum rests on a few rare shots,
    /// it is often far too small: a long projector's value can hang on one shot that was never drawn. So it allows for
    /// two more of them, as Agresti and Coull's interval does for a proportion.
    /// </summary>
    /// <param name="squares">The sum of squared deviations.</param>
    /// <param name="step">How far a shot of the rarer kind lies from the others.</param>
    /// <param name="counts">The counts.</param>
    public static double ShotVariance(double squares, double step, Counts counts)
    {
        var degreesOfFreedom = Math.Max(1, counts.Shots - 1);
        return WithUnseenShots(squares, step) / degreesOfFreedom / counts.Shots;
    }

    /// <summary>A sum of squared deviations, padded as for <see cref="ShotVariance"/>.</summary>
    public static double WithUnseenShots(double squares, double step)
    {
        var ofOneShot = step * step;
        var padded = Math.Min(squares + UnseenShots * ofOneShot, EnoughShots * ofOneShot);
        return Math.Max(squares, padded);
    }

    public static Expectation WithErrors(
        Observable observable,
        double value,
        double shotVariance,
        double calibrationVariance
    )
    {
        var stdError = Math.Sqrt(shotVariance + calibrationVariance);
        Require.That(
            double.IsFinite(value + stdError),
            $"The estimate of {Require.Quote(observable.ToString())} overflows: "
                + $"its qubits' errors are too large for so many bits."
        );
        return new Expectation(observable.ToString(), value, stdError)
        {
            ShotError = Math.Sqrt(shotVariance),
            CalibrationError = Math.Sqrt(calibrationVariance),
            Lower = value - Uncertain.Z95 * stdError,
            Upper = value + Uncertain.Z95 * stdError,
        };
    }
}
