namespace SpamPipeline.Core.Circuits;

internal enum Gate : byte
{
    Rz,
    Sx,
    X,
    Cx,
    Cz,
    Ecr,
    Barrier,
}

/// <summary>A native instruction on physical qubits.</summary>
internal readonly record struct Operation(Gate Gate, int First, int Second = Operation.NoQubit, double Angle = 0)
{
    /// <summary>The second qubit of an instruction that has only one.</summary>
    public const int NoQubit = -1;

    public bool Entangles => Gate is Gate.Cx or Gate.Cz or Gate.Ecr;

    public static Gate GateFor(TwoQubitGate gate) =>
        gate switch
        {
            TwoQubitGate.Cx => Gate.Cx,
            TwoQubitGate.Cz => Gate.Cz,
            _ => Gate.Ecr,
        };
}
