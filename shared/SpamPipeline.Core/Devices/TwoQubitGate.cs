namespace SpamPipeline.Core;

/// <summary>A device's native two-qubit gate.</summary>
public enum TwoQubitGate
{
    /// <summary>The CNOT.</summary>
    Cx,

    /// <summary>The controlled Z.</summary>
    Cz,

    /// <summary>IBM's echoed cross-resonance gate.</summary>
    Ecr,
}
