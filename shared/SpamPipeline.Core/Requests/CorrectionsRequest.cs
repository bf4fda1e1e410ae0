using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols.Bayes;

namespace SpamPipeline.Core.Requests;

/// <summary>Asks for the bayes protocol's corrections, from the API and the command line alike.</summary>
/// <param name="Qubits">The qubits to correct; by default all.</param>
/// <param name="Threshold">The least transverse error that is rotated away.</param>
internal sealed record CorrectionsRequest(IReadOnlyList<int>? Qubits = null, double? Threshold = null)
{
    public Corrections Run(Calibration calibration, CountsContext context)
    {
        var corrections = Corrections.For(calibration, Qubits, Threshold ?? Corrections.DefaultThreshold);
        var numbers = corrections.Qubits.Select(correction => correction.Qubit).ToHashSet();
        var corrected = calibration.Qubits.Where(qubit => numbers.Contains(qubit.Qubit)).ToList();
        var reliance = new Reliance(corrected) { Fits = [.. corrected.Select(UsedFit.OfBayes)] };
        var warnings = corrections.Warnings.Concat(CalibrationWarnings.For(reliance, context.Occasion));
        return corrections with { Warnings = context.WithAlerts(warnings, numbers) };
    }
}
