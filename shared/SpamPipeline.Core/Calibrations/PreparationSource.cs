using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Calibrations;

/// <summary>What a qubit's δ_SP rests on, where the repeat protocol had a say. It goes wherever δ_SP does.</summary>
/// <param name="Method">The method that gave the value and the standard error.</param>
/// <param name="Least">The least that δ_SP can be, apart from shot noise.</param>
/// <param name="Most">The most that it can be, apart from shot noise.</param>
internal sealed record PreparationSource(PreparationMethod Method, double Least, double Most)
{
    /// <summary>True if the value is of a repeat fit that failed its test, so that the interval is not.</summary>
    public bool? PoorFit { get; init; }
}
