using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>How a state is chosen.</summary>
internal enum TomographyEstimator
{
    /// <summary>Maximum likelihood, for up to eight qubits.</summary>
    Mle,

    /// <summary>The Bayesian mean, with errors of the entries and the purity, for up to two.</summary>
    Bme,
}

/// <summary>What is taken as the detector.</summary>
internal enum DetectorSource
{
    /// <summary>The POVM that the detector protocol measured.</summary>
    Povm,

    /// <summary>The readout errors, as a classical detector.</summary>
    Readout,

    /// <summary>The combined errors, which book the preparation error as the detector's.</summary>
    Combined,

    /// <summary>A perfect detector: no mitigation.</summary>
    None,
}

/// <summary>A basis, and how to measure in it.</summary>
/// <param name="Basis">One of X, Y and Z for each bit.</param>
/// <param name="Qasm">Native OpenQASM 3 statements to put before the measurements.</param>
internal sealed record BasisRotation(string Basis, string Qasm);

/// <summary>The counts in one basis. Outcome 0 is the +1 eigenstate.</summary>
/// <param name="Basis">One of X, Y and Z for each bit, in the same order as the keys.</param>
/// <param name="Counts">The counts.</param>
internal sealed record BasisCounts(string Basis, Counts Counts);

/// <summary>Choices for a reconstruction.</summary>
internal sealed record TomographyOptions
{
    /// <summary>Maximum likelihood by default.</summary>
    public TomographyEstimator Estimator { get; init; }

    /// <summary>By default, the best that the calibration has for each qubit.</summary>
    public DetectorSource? Detector { get; init; }

    /// <summary>A density matrix to give the fidelity to.</summary>
    public ComplexMatrix? Target { get; init; }

    /// <summary>When the counts were taken, which gives the calibration's age. An unknown age counts as old.</summary>
    public DateTimeOffset? CountsTime { get; init; }

    /// <summary>Whether the counts are known to come from a simulator.</summary>
    public bool OnSimulator { get; init; }

    /// <summary>The share of themselves by which the errors may have moved, if the caller knows it.</summary>
    public double? Drift { get; init; }
}
