namespace SpamPipeline.Core.Circuits;

/// <summary>Compiles textbook gates to a device's native ones, up to a global phase.</summary>
internal sealed class CircuitBuilder(NativeGates gates)
{
    private readonly List<Operation> _operations = [];

    public CircuitBuilder Rz(int qubit, double angle) => Add(new Operation(Gate.Rz, qubit, Angle: angle));

    public CircuitBuilder Sx(int qubit) => Add(new Operation(Gate.Sx, qubit));

    public CircuitBuilder X(int qubit) => Add(new Operation(Gate.X, qubit));

    public CircuitBuilder H(int qubit) => Rz(qubit, Math.PI / 2).Sx(qubit).Rz(qubit, Math.PI / 2);

    public CircuitBuilder Ry(int qubit, double angle) =>
        Sx(qubit).Rz(qubit, angle + Math.PI).Sx(qubit).Rz(qubit, Math.PI);

    /// <summary>Turns 0 into the +1 eigenstate of X, Y or Z.</summary>
    public CircuitBuilder FromZ(int qubit, char axis) =>
        axis == 'Z' ? this : Sx(qubit).Rz(qubit, axis == 'X' ? Math.PI / 2 : Math.PI);

    /// <summary>Turns the +1 eigenstate of X, Y or Z into 0.</summary>
    public CircuitBuilder ToZ(int qubit, char axis) =>
        axis switch
        {
            'Z' => this,
            'X' => Rz(qubit, Math.PI / 2).Sx(qubit),
            _ => Sx(qubit),
        };

    /// <summary>Z if asked, then X if asked.</summary>
    public CircuitBuilder Pauli(int qubit, bool x, bool z)
    {
        if (z)
            Rz(qubit, Math.PI);
        return x ? X(qubit) : this;
    }

    /// <summary>Keeps a compiler from merging the gates on either side.</summary>
    public CircuitBuilder Barrier(int first, int second = -1) => Add(new Operation(Gate.Barrier, first, second));

    public CircuitBuilder Cnot(int control, int target)
    {
        var native = gates.Has(control, target);
        if (!native && !gates.Has(target, control))
            throw new InvalidInputException($"Qubits {control} and {target} are not coupled.");
        if (gates.Gate == Gate.Cz)
        {
            return H(target)
                .Add(native ? new Operation(Gate.Cz, control, target) : new Operation(Gate.Cz, target, control))
                .H(target);
        }

        if (!native)
            return H(control).H(target).Cnot(target, control).H(control).H(target);
        if (gates.Gate == Gate.Cx)
            return Add(new Operation(Gate.Cx, control, target));
        return Rz(control, -Math.PI / 2)
            .Rz(target, Math.PI)
            .Sx(target)
            .Rz(target, Math.PI)
            .Add(new Operation(Gate.Ecr, control, target))
            .X(control);
    }

    public Circuit Measure(params IReadOnlyList<int> qubits) => new([.. _operations], qubits);

    private CircuitBuilder Add(Operation operation)
    {
        _operations.Add(operation);
        return this;
    }
}
