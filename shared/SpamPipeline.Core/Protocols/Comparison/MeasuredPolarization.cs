using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Separate;

namespace SpamPipeline.Core.Protocols.Comparison;

/// <summary>A qubit's 1 − 2δ_SP with its shot noise, for the fits that build on it.</summary>
internal static class MeasuredPolarization
{
    /// <summary>By the method whose δ_SP is in use. Null if the sweep measured none.</summary>
    public static Uncertain? Of(GroupCounts counts, QubitCalibration qubit, int bit)
    {
        if (qubit.UsesRepeat)
            return 1 - 2 * counts.Independent(qubit.Preparation!);
        if (qubit.Separate is null)
            return null;
        var measured = SeparateFit.Preparation(counts, bit, qubit.Separate.Estimator);

        // The other method's interval may have moved the value.
        var moved = qubit.CrossCheck is { } check ? qubit.Preparation!.Value - check.Separate.Value : 0;
        return 1 - 2 * (measured + moved);
    }
}
