using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Protocols.PingPong;

/// <summary>The share of so many shots that read 0 after a train of quarter turns.</summary>
internal sealed record Train(int Pulses, double Zeros, long Shots)
{
    public double Variance { get; } = Estimate.OfRate(Zeros, Shots).Variance;
}

/// <summary>P(read 0) after n pulses: offset + height · (1 − ε)ⁿ · cos(n(π/2 + θ) − phase).</summary>
/// <remarks>
/// At n = 2j + 1 this is Landa's Eq. C2, whose a is the offset and whose b is the phase less θ. That equation fixes the
/// height and has no decay, which would shrink θ by the contrast that is lost.
/// </remarks>
internal sealed record PingPongCurve(double Theta, double Epsilon, double Offset, double Height, double Phase)
{
    public const int Parameters = 5;
    public const int ThetaIndex = 0;
    public const int EpsilonIndex = 1;

    public double At(int pulses) => Offset + Height * Kept(pulses) * Math.Cos(Angle(pulses));

    /// <summary>By each parameter, in their order.</summary>
    public Vector<double> Slopes(int pulses)
    {
        var (sin, cos) = Math.SinCos(Angle(pulses));
        var swing = Height * Kept(pulses);
        var byTheta = -pulses * swing * sin;
        var byEpsilon = -pulses * swing * cos / (1 - Epsilon);
        return Vector<double>.Build.Dense([byTheta, byEpsilon, 1, Kept(pulses) * cos, swing * sin]);
    }

    public PingPongCurve Moved(Vector<double> step) =>
        new(Theta + step[0], Epsilon + step[1], Offset + step[2], Height + step[3], Phase + step[4]);

    public double ChiSquared(Train[] trains) =>
        trains.Sum(train => Math.Pow(train.Zeros - At(train.Pulses), 2) / train.Variance);

    private double Kept(int pulses) => Math.Pow(1 - Epsilon, pulses);

    private double Angle(int pulses) => pulses * (Math.PI / 2 + Theta) - Phase;
}
