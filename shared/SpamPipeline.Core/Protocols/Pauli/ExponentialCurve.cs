using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>The curve A·λᵐ over the depth m.</summary>
internal readonly record struct ExponentialCurve(double Amplitude, double Eigenvalue)
{
    /// <summary>The rate is −ln λ, so at this one a layer leaves about 1% of the signal.</summary>
    private const double FastestRate = 4.6;

    /// <summary>Keeps the first guess finite where noise has taken the second value to zero or below.</summary>
    private const double LeastRatio = 0.01;

    /// <summary>Keeps the amplitude finite when a fast decay is followed back to depth 0.</summary>
    private const double LargestExponent = 50;

    /// <summary>The share of the explained sum of squares below which a gain is rounding.</summary>
    private const double Rounding = 1e-15;

    private const int MostSteps = 100;

    /// <summary>
    /// Least squares. For a given rate the best amplitude is linear, so Gauss–Newton runs on the rate alone. A wide fit
    /// has 2ⁿ of these, which is why it allocates nothing.
    /// </summary>
    public static ExponentialCurve Fit(ReadOnlySpan<int> depths, ReadOnlySpan<double> values)
    {
        var start = new Trial(FirstGuess(depths, values), depths, values);
        var best = new LeastSquares(Rounding * start.Explained, MostSteps).Minimize(
            start,
            static trial => -trial.Explained,
            static trial => trial.GaussNewtonStep,
            static (trial, step, share) => trial.Moved(share * step)
        );
        var backToDepthZero = Math.Exp(Math.Min(best.Rate * depths[0], LargestExponent));
        return new ExponentialCurve(best.Amplitude * backToDepthZero, Math.Exp(-best.Rate));
    }

    /// <summary>The rate between the two shallowest depths.</summary>
    private static double FirstGuess(ReadOnlySpan<int> depths, ReadOnlySpan<double> values)
    {
        var ratio = Math.Max(values[1] / values[0], LeastRatio);
        var rate = -Math.Log(ratio) / (depths[1] - depths[0]);
        return values[0] > 0 ? Math.Clamp(rate, 0, FastestRate) : 0;
    }

    /// <summary>
    /// How well one rate fits. Each field is the sum, over the depths, of the product that its name spells: m is the
    /// depth beyond the shallowest, e is exp(−rate·m), and y is the measured value.
    /// </summary>
    private readonly ref struct Trial
    {
        private readonly ReadOnlySpan<int> _depths;
        private readonly ReadOnlySpan<double> _values;
        private readonly double _ee;
        private readonly double _ey;
        private readonly double _mee;
        private readonly double _mey;
        private readonly double _mmee;

        public Trial(double rate, ReadOnlySpan<int> depths, ReadOnlySpan<double> values)
        {
            Rate = rate;
            _depths = depths;
            _values = values;
            for (var k = 0; k < depths.Length; k++)
            {
                double m = depths[k] - depths[0];
                var e = Math.Exp(-rate * m);
                var y = values[k];
                _ee += e * e;
                _ey += e * y;
                _mee += m * e * e;
                _mey += m * e * y;
                _mmee += m * m * e * e;
            }
        }

        public double Rate { get; }

        /// <summary>The best amplitude at this rate, taken at the shallowest depth.</summary>
        public double Amplitude => _ey / _ee;

        /// <summary>How much of the values' sum of squares the curve accounts for.</summary>
        public double Explained => _ey * _ey / _ee;

        public double GaussNewtonStep => (Amplitude * _mee - _mey) / (Amplitude * (_mmee - _mee * _mee / _ee));

        /// <summary>Values that are all zero give no step.</summary>
        public Trial Moved(double step) =>
            double.IsNaN(step) ? this : new(Math.Clamp(Rate + step, 0, FastestRate), _depths, _values);
    }
}
