namespace SpamPipeline.Core;

/// <summary>Which SPAM factors the pauli method uses.</summary>
public enum PauliSpam
{
    /// <summary>One set for all inputs, and each qubit's own readout asymmetry. It works at any width.</summary>
    Averaged,

    /// <summary>
    /// A set for each input, as in the paper. The qubits must lie in one measured group of up to five.
    /// </summary>
    Input,
}
