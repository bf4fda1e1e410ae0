namespace SpamPipeline.Core.Mitigation;

/// <summary>How far the calibration's own uncertainty moves an expectation value, by the delta method.</summary>
internal sealed class CalibrationResponse
{
    /// <summary>Takes the value's slopes by each bit's two inverted errors, and its mean in each circuit.</summary>
    public CalibrationResponse(Correction correction, double[] slopesByError, double[] means)
    {
        // Slopes by each qubit's (spam0, spam1, preparation). A qubit measured twice adds both bits' slopes.
        var slopes = new Dictionary<int, double[]>();
        double[] Of(int qubit) => slopes.TryGetValue(qubit, out var known) ? known : slopes[qubit] = new double[3];
        foreach (var (bit, qubit) in correction.Qubits.Index())
        {
            var (by0, by1) = (slopesByError[2 * bit], slopesByError[2 * bit + 1]);
            if (by0 == 0 && by1 == 0)
                continue;
            var chain = correction.Separates
                ? correction.Usable(qubit).Spam.SlopesWithout(correction.Preparation(qubit))
                :
                [
                    [1, 0, 0],
                    [0, 1, 0],
                ];
            for (var k = 0; k < 3; k++)
                Of(qubit)[k] += by0 * chain[0][k] + by1 * chain[1][k];
        }

        foreach (var (qubit, slope) in correction.Expansion.Slopes(means))
            Of(qubit)[2] += slope;

        foreach (var (number, slope) in slopes)
        {
            var qubit = correction.Usable(number);
            Variance += QubitCalibration.Bilinear(slope, qubit.CovarianceOrDiagonal, slope);
            if (
                qubit is { AncillaCovariance: { } shared, Separate.Ancilla: var other }
                && slopes.TryGetValue(other, out var otherSlope)
                && correction.Usable(other) is { AncillaCovariance: not null } ancilla
                && ancilla.Separate?.Ancilla == number
                && ancilla.MeasuredAt == qubit.MeasuredAt
            )
            {
                Variance += QubitCalibration.Bilinear(slope, shared, otherSlope);
            }

            if (qubit.Preparation is not { } preparation)
                continue;
            var toLower =
                slope[2]
                * ((qubit.Separate?.DecayLower.Value ?? preparation.Lower ?? preparation.Value) - preparation.Value);
            var toUpper =
                slope[2]
                * ((qubit.Separate?.DecayUpper.Value ?? preparation.Upper ?? preparation.Value) - preparation.Value);
            GateNoiseBelow += Math.Min(0, Math.Min(toLower, toUpper));
            GateNoiseAbove += Math.Max(0, Math.Max(toLower, toUpper));
        }

        Variance = Math.Max(0, Variance);
    }

    public double Variance { get; }

    /// <summary>The most negative shift as every δ_SP ranges over its decay interval.</summary>
    public double GateNoiseBelow { get; }

    /// <summary>The most positive such shift.</summary>
    public double GateNoiseAbove { get; }
}
