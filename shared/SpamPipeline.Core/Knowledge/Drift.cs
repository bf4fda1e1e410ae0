namespace SpamPipeline.Core.Knowledge;

/// <summary>How much of a value rests on each of a qubit's errors: its slope by that, times the error.</summary>
/// <param name="OfError0">For the error in reading 0.</param>
/// <param name="OfError1">For the error in reading 1.</param>
internal readonly record struct Exposure(double OfError0, double OfError1)
{
    /// <summary>When the errors were measured; null if that is not known.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>The qubit's <see cref="QubitCalibration.Wander"/>.</summary>
    public double? Wander { get; init; }

    /// <summary>From a value's slopes by the errors that were assumed in working it out.</summary>
    /// <param name="qubit">The qubit.</param>
    /// <param name="byError0">The slope by its error in reading 0.</param>
    /// <param name="byError1">The slope by its error in reading 1.</param>
    /// <param name="measuredAt">The time of the cluster or POVM that stood for the qubit's own errors, if any.</param>
    public static Exposure Of(
        QubitCalibration qubit,
        double byError0,
        double byError1,
        DateTimeOffset? measuredAt = null
    ) =>
        new(byError0 * qubit.Spam.Error0, byError1 * qubit.Spam.Error1)
        {
            MeasuredAt = qubit.Undated is true ? null : measuredAt ?? qubit.MeasuredAt,
            Wander = qubit.Wander,
        };

    /// <summary>From a value's slope by δ_SP, which is taken to drift as the qubit's other errors do.</summary>
    public static Exposure OfPreparation(QubitCalibration qubit, double slope)
    {
        var half = slope * qubit.Preparation!.Value / 2;
        var exposure = Of(qubit, 0, 0, qubit.Preparation.MeasuredAt) with { OfError0 = half, OfError1 = half };
        return qubit.PreparationUndated is true ? exposure with { MeasuredAt = null } : exposure;
    }
}

/// <summary>How far drift may have moved the truth from a value, as standard deviations.</summary>
/// <param name="StdError">Either way, which is what a reply calls driftError.</param>
/// <param name="Below">Downwards, for the lower end of an interval.</param>
/// <param name="Above">Upwards, for its upper end.</param>
internal readonly record struct DriftMargin(double StdError, double Below, double Above)
{
    /// <summary>Of two independent causes together.</summary>
    public static DriftMargin operator +(DriftMargin first, DriftMargin second) =>
        new(
            double.Hypot(first.StdError, second.StdError),
            double.Hypot(first.Below, second.Below),
            double.Hypot(first.Above, second.Above)
        );
}

/// <summary>
/// How far errors may have moved between their measurement and the counts. Its size is the standard deviation of the
/// logarithm of a qubit's mean error. The constants are fitted to IBM's histories, as docs/mitigation.md says.
/// </summary>
/// <remarks>
/// The usual size is ibm_brisbane's, and the size within one run is ibm_hanoi's. No history shows the first hours, so
/// the settling time is an assumption.
/// </remarks>
/// <param name="CountsTime">When the counts were taken; null if that is not known.</param>
/// <param name="Stated">The size that the user gave for every qubit, in place of the model's.</param>
internal sealed record Drift(DateTimeOffset? CountsTime, double? Stated = null)
{
    /// <summary>The size after hours or more, on a device without a history of its own.</summary>
    public const double UsualWander = 0.47;

    /// <summary>Even within one run, errors differ by this between the calibration's circuits and the user's.</summary>
    private const double SameRun = 0.18;

    private const double LargestStated = 2;

    /// <summary>The time in which the variance comes within 1/e of its full size.</summary>
    private const double SettlingHours = 2;

    /// <summary>Age counts in steps, so that a call that is repeated at once gives the same interval.</summary>
    private const double StepHours = 0.25;

    /// <summary>The correlation between the moves of one qubit's two errors.</summary>
    private const double BetweenErrors = 0.35;

    /// <summary>The size of the move that all qubits share, as a part of a qubit's own.</summary>
    private const double Shared = 0.2;

    /// <summary>Errors rise further than they fall. The skew is a lognormal's, so many deviations out.</summary>
    private const double SkewAt = 1.3;

    public static Drift None { get; } = new(CountsTime: null, Stated: 0);

    public double? Stated { get; } = Checked(Stated);

    /// <summary>The size at no age.</summary>
    public double Floor { get; init; } = SameRun;

    /// <summary>The part of the full variance that builds up between two times. An unknown age counts as old.</summary>
    public static double Settled(TimeSpan? age)
    {
        if (age is not { } known)
            return 1;
        var hours = StepHours * Math.Floor(known.Duration().TotalHours / StepHours);
        return 1 - Math.Exp(-hours / SettlingHours);
    }

    /// <summary>The margin of a value, by the delta method.</summary>
    /// <param name="exposures">One for each qubit that it rests on.</param>
    public DriftMargin Along(IEnumerable<Exposure> exposures)
    {
        var (variance, below, above, together) = (0.0, 0.0, 0.0, 0.0);
        foreach (var exposure in exposures)
        {
            var size = SizeOf(exposure);
            var own = size * size * SquareOf(exposure);
            var ifErrorsRise = size * (exposure.OfError0 + exposure.OfError1);
            var skew = Math.CopySign(SkewAt * size, ifErrorsRise);
            variance += own;
            above += own * Math.Pow(Stretch(skew), 2);
            below += own * Math.Pow(Stretch(-skew), 2);
            together += ifErrorsRise;
        }

        var shared = Math.Pow(Shared * together, 2);
        return new DriftMargin(Math.Sqrt(variance + shared), Math.Sqrt(below + shared), Math.Sqrt(above + shared));
    }

    private static double? Checked(double? stated)
    {
        Require.That(
            stated is null or (>= 0 and <= LargestStated),
            $"drift is {stated}. Give the share of themselves by which the errors may have moved, "
                + $"from 0 to {LargestStated}, such as 0.1."
        );
        return stated;
    }

    /// <summary>Scaled so that two equal parts count as their sum, since sizes are those of the mean error.</summary>
    private static double SquareOf(Exposure exposure)
    {
        var (first, second) = exposure;
        var square = first * first + second * second + 2 * BetweenErrors * first * second;
        return 2 * square / (1 + BetweenErrors);
    }

    /// <summary>A change of a number, over the change of its logarithm.</summary>
    private static double Stretch(double move) => move == 0 ? 1 : (Math.Exp(move) - 1) / move;

    private double SizeOf(Exposure exposure)
    {
        if (Stated is { } stated)
            return stated;
        var full = Math.Max(Floor, exposure.Wander ?? UsualWander);
        var growth = full * full - Floor * Floor;
        return Math.Sqrt(Floor * Floor + growth * Settled(CountsTime - exposure.MeasuredAt));
    }
}
