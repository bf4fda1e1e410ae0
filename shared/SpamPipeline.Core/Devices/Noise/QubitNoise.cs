using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Devices.Noise;

/// <summary>One simulated qubit's errors in preparation, pulses and readout.</summary>
internal sealed record QubitNoise
{
    private const double NanosecondsPerMicrosecond = 1000;
    private const double LongestDecayMicroseconds = 1e15;
    private const double RoundingAllowance = 1e-12;

    // Places among the coefficients of I, X, Y and Z.
    private const int IdentityPart = 0;
    private const int ZPart = 3;

    public int? Qubit { get; init; }

    /// <summary>δ_SP: the initial Bloch vector is (X0, Y0, 1 − 2δ_SP).</summary>
    public double Preparation { get; init; }

    public double X0 { get; init; }

    public double Y0 { get; init; }

    /// <summary>The probability of reading 1 from a true 0.</summary>
    public double Readout0 { get; init; }

    /// <summary>The probability of reading 0 from a true 1.</summary>
    public double Readout1 { get; init; }

    /// <summary>The X part of the detector's element for outcome 0, which a classical detector lacks.</summary>
    public double PiX { get; init; }

    /// <summary>Its Y part.</summary>
    public double PiY { get; init; }

    /// <summary>Radians too far for each quarter turn.</summary>
    public double OverRotation { get; init; }

    /// <summary>The fraction by which each pulse shrinks the Bloch vector.</summary>
    public double Depolarizing { get; init; }

    /// <summary>Microseconds.</summary>
    public double? T1 { get; init; }

    /// <summary>Microseconds; 2·T1 if absent.</summary>
    public double? T2 { get; init; }

    /// <summary>Nanoseconds for one pulse.</summary>
    public double GateTime { get; init; }

    /// <summary>The probability that a read leaves a 0 in 1. Like those below, it shows only in a later read.</summary>
    public double? ReadExcitation { get; init; }

    /// <summary>The probability that a read leaves a 1 in 0.</summary>
    public double? ReadRelaxation { get; init; }

    /// <summary>The probability that a read leaves a 1 in a third state, for the rest of the shot.</summary>
    public double? ReadLeakage { get; init; }

    /// <summary>P(read 1 | leaked); if absent, 1 after a leaked start and a half after a read that leaks.</summary>
    public double? LeakedReadout { get; init; }

    /// <summary>The probability that a read gives the last one's outcome, whatever the state.</summary>
    public double? ReadMemory { get; init; }

    /// <summary>The probability of starting in a third state, which lasts the whole shot and ignores gates.</summary>
    public double? LeakedStart { get; init; }

    /// <summary>The initial state's coefficients of I, X, Y and Z.</summary>
    public double[] State() => [1, X0, Y0, 1 - 2 * Preparation];

    /// <summary>The coefficients of I, X, Y and Z in the detector's element for outcome 0.</summary>
    public double[] Detector() => [(1 - Readout0 + Readout1) / 2, PiX, PiY, (1 - Readout0 - Readout1) / 2];

    /// <summary>The Pauli transfer matrix of waiting: the Bloch vector shrinks along and across Z, towards 0.</summary>
    public Matrix<double> Relaxation(double nanoseconds)
    {
        var microseconds = nanoseconds / NanosecondsPerMicrosecond;
        var along = Math.Exp(-microseconds / (T1 ?? double.PositiveInfinity));
        var across = T2 is { } t2 ? Math.Exp(-microseconds / t2) : Math.Sqrt(along);
        var channel = Matrix<double>.Build.DenseOfDiagonalArray([1, across, across, along]);
        channel[ZPart, IdentityPart] = 1 - along;
        return channel;
    }

    public void Check(string name)
    {
        Require.Rate(Preparation, $"{name}'s preparation");
        Require.Rate(Readout0, $"{name}'s readout0");
        Require.Rate(Readout1, $"{name}'s readout1");
        Require.Rate(ReadExcitation ?? 0, $"{name}'s readExcitation");
        Require.Rate(ReadRelaxation ?? 0, $"{name}'s readRelaxation");
        Require.Rate(ReadLeakage ?? 0, $"{name}'s readLeakage");
        Require.Rate(LeakedStart ?? 0, $"{name}'s leakedStart");
        Require.Rate(LeakedReadout ?? 0, $"{name}'s leakedReadout");
        Require.Rate(ReadMemory ?? 0, $"{name}'s readMemory");
        NoiseModel.CheckGate(name, Depolarizing, OverRotation, GateTime);
        Require.That(
            BlochLength(State()) <= 1 + RoundingAllowance,
            $"{name} starts outside the Bloch sphere: x0² + y0² + (1 − 2·preparation)² exceeds 1. Raise preparation."
        );
        var detector = Detector();
        var longestPhysical = Math.Min(detector[IdentityPart], 1 - detector[IdentityPart]);
        Require.That(
            BlochLength(detector) <= longestPhysical + RoundingAllowance,
            $"{name}'s detector would give negative probabilities: piX and piY are too large for its readout errors."
        );
        var t2TooLong = T2 > 2 * T1;
        Require.That(
            IsDecayTime(T1) && IsDecayTime(T2) && !t2TooLong,
            $"{name}'s t1 and t2 must be positive microseconds, with t2 at most twice t1."
        );
    }

    /// <summary>The length of the X, Y and Z parts.</summary>
    private static double BlochLength(double[] parts) => Math.Sqrt(parts.Skip(1).Sum(part => part * part));

    private static bool IsDecayTime(double? microseconds) =>
        microseconds is null or (> 0 and <= LongestDecayMicroseconds);
}
