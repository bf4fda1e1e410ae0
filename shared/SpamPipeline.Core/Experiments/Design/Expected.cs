using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Experiments.Design;

/// <summary>What is expected of a device's errors before a job. It shares out shots, and enters no result.</summary>
/// <param name="Known">The qubits whose δ_SP need not be measured, and any others that are calibrated.</param>
/// <param name="ReadoutErrors">The mean readout error that the device reports for each qubit, if it does.</param>
internal sealed record Expected(KnownErrors? Known, IReadOnlyList<double>? ReadoutErrors)
{
    private const double LeastError = 1e-4;
    private const double LargestError = 0.4;

    private static readonly Guess OfReadout = new(Each: 0.02, InAll: 1);
    private static readonly Guess OfPreparation = new(Each: 0.02, InAll: 0.2);
    private static readonly Guess OfInnerSteps = new(Each: 0.04, InAll: 0.3);

    /// <summary>A qubit's mean combined error, among so many that are read.</summary>
    public double Readout(int qubit, int reads)
    {
        var reported = ReadoutErrors?.ElementAtOrDefault(qubit) is > 0 and var error ? error : OfReadout.Among(reads);
        return Bounded(Known?.Find(qubit) is { } found ? (1 - found.Spam.Contrast) / 2 : reported);
    }

    /// <summary>A qubit's δ_SP, among so many starts in a light cone.</summary>
    public double Preparation(int qubit, int starts) =>
        Known?.Find(qubit)?.Preparation is { } measured
            ? Bounded(Math.Max(measured.Value, measured.StdError ?? 0))
            : OfPreparation.Among(starts);

    /// <summary>A read or a reset within a circuit is often worse than the final read that a device reports.</summary>
    public double Inner(int qubit, int steps) => Math.Max(Readout(qubit, steps), OfInnerSteps.Among(steps));

    private static double Bounded(double error) => Math.Clamp(error, LeastError, LargestError);

    /// <summary>An error to plan for. Nobody runs a circuit in which more than so many are expected in all.</summary>
    private sealed record Guess(double Each, double InAll)
    {
        public double Among(int sites) => Math.Min(Each, InAll / sites);
    }
}
