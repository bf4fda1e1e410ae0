using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>
/// A model moved by one standard error along each principal direction of its bootstrap copies' scatter. A few of these
/// hold its whole covariance. The parameters are the SPAM factors, followed by the eigenvalues.
/// </summary>
internal static class PrincipalDeviations
{
    public const int Most = 64;

    /// <summary>The SPAM factor and the eigenvalue of the parity of no bits are always 1.</summary>
    private const int FixedParameters = 2;

    /// <summary>Keeps a parameter that never varies from giving 0/0.</summary>
    private const double TinySpread = 1e-12;

    private const int StoredDecimals = 10;

    /// <summary>The direction of the largest variance comes first.</summary>
    public static Decays[] Of(Decays model, List<Decays> copies)
    {
        var samples = Matrix<double>.Build.DenseOfRows(copies.Select(Parameters));
        double[] means = [.. samples.EnumerateColumns().Select(column => column.Mean())];
        double[] spreads = [.. samples.EnumerateColumns().Select(column => column.StandardDeviation() + TinySpread)];
        samples.MapIndexedInplace((_, column, value) => (value - means[column]) / spreads[column], Zeros.Include);
        var correlations = samples.TransposeThisAndMultiply(samples) / (copies.Count - 1);
        var components = correlations.Evd(Symmetricity.Symmetric);

        var parameterCount = samples.ColumnCount;
        var deviations = new Decays[Math.Min(Most, parameterCount - FixedParameters)];
        for (var rank = 0; rank < deviations.Length; rank++)
        {
            // The solver lists the components by rising variance.
            var component = parameterCount - 1 - rank;
            var direction = components.EigenVectors.Column(component);
            var stdError = Math.Sqrt(Math.Max(0, components.EigenValues[component].Real));
            double[] shifts = [.. direction.Zip(spreads, (share, spread) => share * spread * stdError)];
            deviations[rank] = Moved(model, shifts);
        }

        return deviations;
    }

    private static IEnumerable<double> Parameters(Decays model) => model.SpamFactors.Concat(model.Eigenvalues);

    private static Decays Moved(Decays model, double[] shifts)
    {
        var factorShifts = shifts[..model.SpamFactors.Length];
        var eigenvalueShifts = shifts[model.SpamFactors.Length..];

        // Toward faster decay, since an eigenvalue cannot pass 1.
        var sign = eigenvalueShifts.Sum() > 0 ? -1 : 1;
        var factors = model.SpamFactors.Zip(factorShifts, Shifted);
        var eigenvalues = model.Eigenvalues.Zip(eigenvalueShifts, Shifted);
        return new Decays(
            [.. factors.Select(factor => Math.Clamp(factor, -Decays.LargestSpamFactor, Decays.LargestSpamFactor))],
            [.. eigenvalues.Select(eigenvalue => Math.Clamp(eigenvalue, 0, 1))]
        );

        double Shifted(double value, double shift) => Math.Round(value + sign * shift, StoredDecimals);
    }
}
