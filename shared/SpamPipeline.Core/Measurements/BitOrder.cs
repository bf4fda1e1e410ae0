namespace SpamPipeline.Core;

/// <summary>Which end of a key holds classical bit 0.</summary>
public enum BitOrder
{
    /// <summary>The rightmost character, as in Qiskit.</summary>
    Right,

    /// <summary>The leftmost character, as in Braket and PennyLane.</summary>
    Left,
}
