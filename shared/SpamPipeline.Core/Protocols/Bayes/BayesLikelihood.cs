namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>
/// The likelihood of a <see cref="MeasurablePoint"/>. Each pulse turns by π/2 + θ and shrinks the Bloch vector by
/// 1 − ε, and P(0) = π₀ + π_z·z.
/// </summary>
internal sealed class BayesLikelihood
{
    /// <summary>How far a predicted probability keeps from 0 and 1, where its log would be infinite.</summary>
    private const double ProbabilityMargin = 1e-12;

    // The same for an observed frequency, as near to each as a double allows.
    private const double LeastFrequency = 1e-300;
    private const double MostFrequency = 1 - 1e-16;

    // The search for a peak may stray outside ε's physical range, but only this far.
    private const double LeastEpsilon = -0.02;
    private const double MostEpsilon = 0.999;

    private readonly Row[] _rows;
    private readonly double _perfectFit;

    public BayesLikelihood(IEnumerable<SequenceCounts> data, int dimension)
    {
        Dimension = dimension;
        _rows = [.. data.Select(counts => new Row(counts))];
        _perfectFit = _rows.Sum(row => row.LogLikelihood(Math.Clamp(row.Frequency, LeastFrequency, MostFrequency)));
    }

    public int Dimension { get; }

    public int LongestSequence => _rows.Max(row => row.Pulses);

    /// <summary>Twice the log-likelihood that is lost against a perfect fit.</summary>
    public double Deviance(ReadOnlySpan<double> point)
    {
        Span<double> probabilities = stackalloc double[_rows.Length];
        Predict(new MeasurablePoint(point), probabilities);
        var sum = 0.0;
        for (var i = 0; i < _rows.Length; i++)
            sum += _rows[i].LogLikelihood(Math.Clamp(probabilities[i], ProbabilityMargin, 1 - ProbabilityMargin));
        return 2 * (_perfectFit - sum);
    }

    /// <summary>By how many standard errors each sequence's frequency exceeds its prediction.</summary>
    public double[] Residuals(ReadOnlySpan<double> point)
    {
        Span<double> probabilities = stackalloc double[_rows.Length];
        Predict(new MeasurablePoint(point), probabilities);
        var residuals = new double[_rows.Length];
        for (var i = 0; i < _rows.Length; i++)
            residuals[i] = _rows[i].InverseError * (_rows[i].Frequency - probabilities[i]);
        return residuals;
    }

    private void Predict(MeasurablePoint point, Span<double> probabilities)
    {
        var logShrink = point.HasPulseErrors ? Math.Log(1 - Math.Clamp(point.Epsilon, LeastEpsilon, MostEpsilon)) : 0;
        var angle = Math.PI / 2 + point.Theta;

        // Neighbouring rows with as many pulses share these.
        var pulses = 0;
        var turn = (Sin: 0.0, Cos: 1.0);
        var shrink = 1.0;
        for (var i = 0; i < _rows.Length; i++)
        {
            ref readonly var row = ref _rows[i];
            if (row.Pulses != pulses)
            {
                pulses = row.Pulses;
                turn = Math.SinCos(pulses * angle);
                shrink = Math.Exp(pulses * logShrink);
            }

            var acrossAxis = row.AxisX * point.Y - row.AxisY * point.X;
            probabilities[i] = point.Pi0 + shrink * (turn.Cos * point.Z + turn.Sin * acrossAxis);
        }
    }

    /// <summary>A sequence and its counts, with what each evaluation needs worked out once.</summary>
    private readonly struct Row
    {
        private readonly double _zeros;
        private readonly double _shots;

        public Row(SequenceCounts counts)
        {
            _zeros = counts.Zeros;
            _shots = counts.Shots;
            Pulses = counts.Sequence.Pulses;
            AxisX = Math.Cos(counts.Sequence.Phase);
            AxisY = Math.Sin(counts.Sequence.Phase);
            Frequency = counts.Frequency;
            InverseError = Math.Sqrt(_shots / Estimate.VarianceOfOneShot(_zeros, _shots));
        }

        public int Pulses { get; }

        public double AxisX { get; }

        public double AxisY { get; }

        public double Frequency { get; }

        public double InverseError { get; }

        public double LogLikelihood(double probability) =>
            _zeros * Math.Log(probability) + (_shots - _zeros) * Math.Log(1 - probability);
    }
}
