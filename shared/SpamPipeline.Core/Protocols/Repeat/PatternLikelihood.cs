using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>The likelihood of one qubit's counts in the cells of a <see cref="ReadChain"/>.</summary>
internal sealed class PatternLikelihood(double[] counts, ReadChain chain)
{
    /// <summary>Keeps a rate that was never seen from looking certain.</summary>
    public const double ImaginaryEvents = 0.5;

    /// <summary>The probabilities are polynomials in the rates, so central differences are all but exact.</summary>
    private const double SlopeStep = 1e-6;

    /// <summary>The share added to the information's diagonal, against rounding.</summary>
    private const double Ridge = 1e-9;

    private static readonly LeastSquares Search = new(LeastGain: 1e-5, MostSteps: 200);

    private readonly double[] _shots = [ReadChain.Shots(counts, asked: 0), ReadChain.Shots(counts, asked: 1)];

    public ReadChain Chain => chain;

    public double Shots(int asked) => _shots[asked];

    /// <summary>How much one more event would add to a rate.</summary>
    public double OneEvent(int rate) => 1 / (_shots.Min() * Rate.Chances(rate));

    public double[] Smoothed(double[] rates)
    {
        double[] smoothed = [.. rates];
        foreach (var rate in chain.Rates)
            smoothed[rate] = Math.Min(Rate.NearlyCertain, rates[rate] + ImaginaryEvents * OneEvent(rate));
        return smoothed;
    }

    /// <summary>Twice the log-likelihood that these rates lose against a perfect fit.</summary>
    public double Deviance(double[] rates)
    {
        var probabilities = chain.Probabilities(rates);
        var sum = 0.0;
        for (var cell = 0; cell < counts.Length; cell++)
        {
            if (counts[cell] > 0)
                sum += counts[cell] * Math.Log(counts[cell] / (ShotsOf(cell) * probabilities[cell]));
        }

        return 2 * sum;
    }

    /// <summary>The likeliest values of some rates, by Fisher scoring within their range.</summary>
    public double[] Maximize(double[] start, int[] varied) =>
        Search.Minimize(start, Deviance, rates => Step(rates, varied), Moved);

    /// <summary>Fisher's information on the model's rates.</summary>
    public Matrix<double> Information(double[] rates) =>
        Information(chain.Probabilities(rates), Array.ConvertAll(chain.Rates, rate => Slopes(rates, rate)));

    private static double[] Moved(double[] rates, (int Rate, double Change)[] step, double share)
    {
        double[] next = [.. rates];
        foreach (var (rate, change) in step)
            next[rate] = Math.Clamp(rates[rate] + share * change, Rate.Least, Rate.Most(rate));
        return next;
    }

    /// <summary>A rate that presses against its bound stays there.</summary>
    private (int Rate, double Change)[] Step(double[] rates, int[] varied)
    {
        var probabilities = chain.Probabilities(rates);
        var free = varied
            .Select(rate => (Rate: rate, Slopes: Slopes(rates, rate)))
            .Select(each => (each.Rate, each.Slopes, Score: Score(probabilities, each.Slopes)))
            .Where(each => each.Score > 0 ? rates[each.Rate] < Rate.Most(each.Rate) : rates[each.Rate] > Rate.Least)
            .ToArray();
        if (free.Length == 0)
            return [];

        var scores = Vector<double>.Build.Dense(Array.ConvertAll(free, each => each.Score));
        var step = Information(probabilities, Array.ConvertAll(free, each => each.Slopes)).Cholesky().Solve(scores);
        return [.. free.Select(each => each.Rate).Zip(step)];
    }

    private double Score(double[] probabilities, double[] slopes)
    {
        var score = 0.0;
        for (var cell = 0; cell < counts.Length; cell++)
        {
            if (counts[cell] > 0)
                score += counts[cell] * slopes[cell] / probabilities[cell];
        }

        return score;
    }

    /// <summary>The diagonal gains one, since a rate that the counts leave open still lies in 0 to 1.</summary>
    private Matrix<double> Information(double[] probabilities, double[][] slopes)
    {
        var information = Matrix<double>.Build.Dense(slopes.Length, slopes.Length);
        for (var row = 0; row < slopes.Length; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var sum = 0.0;
                for (var cell = 0; cell < counts.Length; cell++)
                    sum += ShotsOf(cell) * slopes[row][cell] * slopes[column][cell] / probabilities[cell];
                information[row, column] = information[column, row] = sum;
            }

            information[row, row] += 1 + Ridge * information[row, row];
        }

        return information;
    }

    private double[] Slopes(double[] rates, int rate)
    {
        double[] moved = [.. rates];
        moved[rate] = rates[rate] + SlopeStep;
        var slopes = chain.Probabilities(moved);
        moved[rate] = rates[rate] - SlopeStep;
        var below = chain.Probabilities(moved);
        for (var cell = 0; cell < slopes.Length; cell++)
            slopes[cell] = (slopes[cell] - below[cell]) / (2 * SlopeStep);
        return slopes;
    }

    private double ShotsOf(int cell) => _shots[cell / ReadChain.Patterns];
}
