using SpamPipeline.Core.Formats.Calibrations;

namespace SpamPipeline.Core.Requests.M3;

/// <summary>The qubit that was measured into one classical bit, and its matrix by <c>[read][prepared]</c>.</summary>
internal sealed record M3Bit(int Qubit, double[][] Matrix)
{
    /// <summary>M3 holds matrices in single precision, where 1 less an entry can come out just below 0.</summary>
    private const double Rounding = 1e-6;

    /// <param name="shots">The shots behind each column, if they are known.</param>
    public QubitCalibration ToCalibration(long? shots)
    {
        Require.That(
            Matrix.All(row => row.All(entry => entry is >= -Rounding and <= 1 + Rounding)),
            $"Qubit {Qubit}'s matrix must hold probabilities from 0 to 1."
        );
        var clamped = Array.ConvertAll(Matrix, row => Array.ConvertAll(row, entry => Math.Clamp(entry, 0, 1)));
        var qubit = M3File.ReadQubit(Qubit, clamped);
        if (shots is not { } known)
            return qubit;
        return qubit with
        {
            Spam0 = Estimate.OfRate(qubit.Spam.Error0, known),
            Spam1 = Estimate.OfRate(qubit.Spam.Error1, known),
        };
    }
}
