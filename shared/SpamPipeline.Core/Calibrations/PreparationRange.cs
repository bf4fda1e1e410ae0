using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Calibrations;

/// <summary>
/// Where a qubit's δ_SP can lie apart from shot noise: anywhere that its method allows, and moved by as much as its
/// combined errors have moved together since it was measured. Whatever depends on δ_SP widens its interval by this.
/// </summary>
/// <param name="Value">The δ_SP that is used.</param>
/// <param name="Least">The least that it can be.</param>
/// <param name="Most">The most that it can be.</param>
internal readonly record struct PreparationRange(double Value, double Least, double Most)
{
    /// <summary>Just short of the δ_SP at which a qubit's state has nothing to do with what was asked for.</summary>
    public const double Ceiling = 0.49;

    /// <summary>How far each end lies from the value.</summary>
    public double[] Shifts => [Least - Value, Most - Value];

    /// <summary>At each end, the polarization 1 − 2δ_SP as a multiple of the one that is used.</summary>
    public double[] PolarizationRatios => [(1 - 2 * Least) / (1 - 2 * Value), (1 - 2 * Most) / (1 - 2 * Value)];

    /// <summary>Widens a detector's coefficient of X, Y or Z. The data fix only that times the polarization.</summary>
    public Estimate WidenDetector(Estimate part) =>
        part.Widened([.. PolarizationRatios.Select(ratio => part.Value * (1 / ratio - 1))], -0.5, 0.5);

    /// <summary>The same range, for something that was worked out with another value.</summary>
    public PreparationRange SeenFrom(double value) => new(value, Math.Min(value, Least), Math.Max(value, Most));

    /// <summary>The range of a qubit that has a preparation error.</summary>
    public static PreparationRange Of(QubitCalibration qubit)
    {
        var value = qubit.Preparation!.Value;
        var (lowEnd, highEnd) = EndsAsMeasured(qubit, qubit.Preparation);
        var move = PossibleMove(qubit) is { } possible ? FurthestMove(possible) : 0;

        // Noise can make the decay interval's ends cross.
        var least = Math.Min(value, Math.Min(lowEnd, highEnd)) + Math.Min(0, move);
        var most = Math.Max(value, Math.Max(lowEnd, highEnd)) + Math.Max(0, move);
        return new PreparationRange(value, Math.Max(0, least), Math.Max(value, Math.Min(Ceiling, most)));
    }

    /// <summary>
    /// How far a carried δ_SP may have moved. A change of it moves both combined errors alike, so it can explain only
    /// the part of their moves that they share. Null if they share none, or if δ_SP is as new as they are.
    /// </summary>
    public static Estimate? PossibleMove(QubitCalibration qubit)
    {
        if (qubit.SpamWithPreparation is not { } earlier)
            return null;
        var (move0, move1) = qubit.Combined.Since(earlier);
        if (move0.Value * move1.Value <= 0)
            return null;
        var shared = Math.Abs(move0.Value) < Math.Abs(move1.Value) ? move0 : move1;
        var contrast = qubit.Spam.Contrast;
        return new Estimate(shared.Value / contrast, shared.StdError / contrast);
    }

    private static (double Low, double High) EndsAsMeasured(QubitCalibration qubit, Estimate preparation)
    {
        var lower = preparation.Lower ?? preparation.Value;
        var upper = preparation.Upper ?? preparation.Value;
        if (qubit.PreparationSource is not { } source)
            return (qubit.Separate?.DecayLower.Value ?? lower, qubit.Separate?.DecayUpper.Value ?? upper);

        // An interval from few counts reaches further than its standard error tells, and the range takes up the rest.
        var noise = Uncertain.Z95 * (preparation.StdError ?? 0);
        return (Math.Min(source.Least, lower + noise), Math.Max(source.Most, upper - noise));
    }

    /// <summary>A move that is more than noise may be larger than it was measured to be.</summary>
    private static double FurthestMove(Estimate move)
    {
        var isReal = Math.Abs(move.InStdErrors) > Significance.MostStdErrors(tests: 1);
        var margin = isReal ? Uncertain.Z95 * (move.StdError ?? 0) : 0;
        return move.Value + Math.CopySign(margin, move.Value);
    }
}
