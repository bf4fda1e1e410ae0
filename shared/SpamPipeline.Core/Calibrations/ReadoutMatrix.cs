namespace SpamPipeline.Core.Calibrations;

/// <summary>One qubit's assignment matrix (Yu and Wei, Eq. 5).</summary>
internal readonly record struct ReadoutMatrix
{
    public ReadoutMatrix(double error0, double error1)
    {
        Require.Rate(error0, "The error in reading 0");
        Require.Rate(error1, "The error in reading 1");
        Error0 = error0;
        Error1 = error1;
    }

    /// <summary>P(read 1 | 0).</summary>
    public double Error0 { get; }

    /// <summary>P(read 0 | 1).</summary>
    public double Error1 { get; }

    /// <summary>For combined errors, the share of the shots that start leaked, and read 1 whatever was asked.</summary>
    public double Leaked { get; init; }

    /// <summary>The determinant: 1 for a perfect qubit, 0 for one that tells nothing.</summary>
    public double Contrast => 1 - Error0 - Error1;

    /// <summary>
    /// The largest preparation error that leaves both readout errors non-negative. It can exceed the smaller
    /// combined error, because readout hides some wrongly prepared states.
    /// </summary>
    public double LargestPreparationError => Math.Min(Error0, Error1) / (1 - Math.Abs(Error0 - Error1));

    /// <summary>The least that a right reading counts for in the inverse.</summary>
    public double LeastDiagonal => Math.Min(Inverse(0, 0), Inverse(1, 1));

    /// <summary>
    /// Removes the leaked starts and a preparation error from combined errors (Yu and Wei, Eq. 3), stopping at zero.
    /// </summary>
    public ReadoutMatrix Without(double preparationError)
    {
        var unleaked = WithoutLeakedStarts();
        var share = unleaked.Contrast * preparationError / (1 - 2 * preparationError);
        return new ReadoutMatrix(Math.Max(0, unleaked.Error0 - share), Math.Max(0, unleaked.Error1 - share));
    }

    /// <summary>The slopes of <see cref="Without"/>'s two errors by (spam0, spam1, preparation).</summary>
    public double[][] SlopesWithout(double preparationError)
    {
        var shrink = 1 - 2 * preparationError;
        var ratio = preparationError / shrink;
        var byPreparation = -Contrast / (shrink * shrink);
        return
        [
            [1 + ratio, ratio, byPreparation],
            [ratio, 1 + ratio, byPreparation],
        ];
    }

    /// <summary>An entry of the inverse: what reading one value adds to the estimate of a true value.</summary>
    public double Inverse(int actual, int read)
    {
        var errorOfOther = actual == 0 ? Error1 : Error0;
        var identity = actual == read ? 1 : 0;
        return (identity - errorOfOther) / Contrast;
    }

    /// <summary>A leaked share that was carried forward may exceed a newer error.</summary>
    private ReadoutMatrix WithoutLeakedStarts()
    {
        var leaked = Math.Min(Leaked, Error0);
        return new ReadoutMatrix((Error0 - leaked) / (1 - leaked), Math.Min(1, Error1 / (1 - leaked)));
    }
}
