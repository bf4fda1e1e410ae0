using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Planning;

/// <summary>A qubit's errors, as far as they are known before a sweep.</summary>
/// <param name="Spam">Its combined errors.</param>
/// <param name="Preparation">Its δ_SP, or else the most that the combined errors allow.</param>
/// <param name="IsGuess">Whether neither a calibration nor the device says anything of it.</param>
internal sealed record ExpectedQubit(ReadoutMatrix Spam, double Preparation, bool IsGuess = false)
{
    private const double TypicalError = 0.02;

    /// <summary>No qubit is perfect, and one that is planned for as such would get no shots.</summary>
    private const double LeastError = 1e-5;

    /// <summary>Keeps a contrast that can be divided by.</summary>
    private const double LargestError = 0.49;

    /// <summary>A device reports only the combined error, of which preparation is usually the lesser part.</summary>
    private const double UsualPreparationShare = 0.25;

    /// <summary>What repeated reads last found of its back-action.</summary>
    public RepeatEstimates? Repeat { get; init; }

    public static ExpectedQubit Measured(QubitCalibration qubit)
    {
        // An error that few shots failed to show may still be as large as its error bar.
        static double Cautious(Estimate error) => Plausible(Math.Max(error.Value, error.StdError ?? 0));
        var spam = new ReadoutMatrix(Cautious(qubit.Spam0!), Cautious(qubit.Spam1!));
        var most = Math.Min(spam.LargestPreparationError, LargestError);
        var preparation = qubit.Preparation is { } measured ? Math.Min(Cautious(measured), most) : most;
        return new(spam, preparation) { Repeat = qubit.Repeat is { Fits: true } ? qubit.Repeat : null };
    }

    public static ExpectedQubit Reported(double readoutError)
    {
        var isGuess = readoutError == 0;
        var error = isGuess ? TypicalError : Plausible(readoutError);
        return new(new ReadoutMatrix(error, error), UsualPreparationShare * error, isGuess);
    }

    private static double Plausible(double error) => Math.Clamp(error, LeastError, LargestError);
}
