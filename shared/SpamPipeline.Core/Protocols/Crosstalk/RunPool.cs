namespace SpamPipeline.Core.Protocols.Crosstalk;

/// <summary>One bit's errors in some runs. The squares are the sum over them of errors² / shots.</summary>
internal readonly record struct RunPool(int Runs, double Shots, double Errors, double Squares)
{
    public double Rate => Errors / Shots;

    public double ShotVariance => Estimate.VarianceOfOneShot(Errors, Shots);

    /// <summary>The runs' squared deviations from the pooled rate, each times its shots.</summary>
    public double Scatter => Runs == 0 ? 0 : Math.Max(0, Squares - Errors * Rate);

    /// <summary>The degrees of freedom of the scatter.</summary>
    public int Freedom => Math.Max(0, Runs - 1);

    public static RunPool Of(double errors, double shots) => new(1, shots, errors, errors * errors / shots);

    public static RunPool operator +(RunPool left, RunPool right) =>
        new(left.Runs + right.Runs, left.Shots + right.Shots, left.Errors + right.Errors, left.Squares + right.Squares);
}
