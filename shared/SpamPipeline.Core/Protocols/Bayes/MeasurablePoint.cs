namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>
/// Names the coordinates that the data fix: π₀, π_z·x₀, π_z·y₀, π_z·z₀, and with pulse errors ε and θ.
/// </summary>
internal readonly ref struct MeasurablePoint(ReadOnlySpan<double> coordinates)
{
    public const int DimensionWithoutPulseErrors = 4;

    private readonly ReadOnlySpan<double> _coordinates = coordinates;

    public double Pi0 => _coordinates[0];

    /// <summary>π_z·x₀.</summary>
    public double X => _coordinates[1];

    /// <summary>π_z·y₀.</summary>
    public double Y => _coordinates[2];

    /// <summary>π_z·z₀.</summary>
    public double Z => _coordinates[3];

    public double Epsilon => HasPulseErrors ? _coordinates[4] : 0;

    public double Theta => HasPulseErrors ? _coordinates[5] : 0;

    public bool HasPulseErrors => _coordinates.Length > DimensionWithoutPulseErrors;

    /// <summary>π_z times the length of the Bloch vector, and so the least that π_z can be.</summary>
    public double Length => Math.Sqrt(X * X + Y * Y + Z * Z);

    /// <summary>Puts one number for each coordinate in order, and keeps as many as the model has.</summary>
    public static double[] Arrange(
        int dimension,
        double pi0,
        double x,
        double y,
        double z,
        double epsilon,
        double theta
    )
    {
        double[] all = [pi0, x, y, z, epsilon, theta];
        return all[..dimension];
    }
}
