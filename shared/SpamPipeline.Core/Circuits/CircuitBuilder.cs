namespace SpamPipeline.Core.Circuits;

/// <summary>Compiles textbook gates to a device's native ones, up to a global phase.</summary>
internal sealed class CircuitBuilder(NativeGates gates)
{
    private readonly List<Operation> _operations = [];

    public CircuitBuilder Rz(int qubit, double angle) => Add(new Operation(Gate.Rz, qubit, Angle: angle));

    public CircuitBuilder Sx(int qubit) => Add(new Operation(Gate.Sx, qubit));

    public CircuitBuilder X(int qubit) => Add(new Operation(Gate.X, qubit));

    /// <summary>A train of pulses that no compiler may merge.</summary>
    public CircuitBuilder QuarterTurns(int qubit, int pulses)
    {
        for (var pulse = 0; pulse < pulses; pulse++)
            Sx(qubit).Barrier(qubit);
        return this;
    }

    public CircuitBuilder H(int qubit) => Rz(qubit, Math.PI / 2).Sx(qubit).Rz(qubit, Math.PI / 2);

    public CircuitBuilder Ry(int qubit, double angle) =>
        Sx(qubit).Rz(qubit, angle + Math.PI).Sx(qubit).Rz(qubit, Math.PI);

    /// <summary>Turns 0 into the +1 eigenstate of X, Y or Z.</summary>
    public CircuitBuilder FromZ(int qubit, char axis) =>
        axis switch
        {
            'Z' => this,
            'X' => Sx(qubit).Rz(qubit, Math.PI / 2),
            _ => Sx(qubit).Rz(qubit, Math.PI),
        };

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
    public CircuitBuilder Barrier(int first, int second = Operation.NoQubit) =>
        Add(new Operation(Gate.Barrier, first, second));

    public CircuitBuilder Cnot(int control, int target)
    {
        var native = gates.Has(control, target);
        if (!native && !gates.Has(target, control))
            throw new InvalidInputException($"Qubits {control} and {target} are not coupled.");
        return gates.Between(control, target) switch
        {
            Gate.Cz => H(target).Cz(control, target).H(target),
            _ when !native => CnotFromReversed(control, target),
            Gate.Cx => Add(new Operation(Gate.Cx, control, target)),
            _ => CnotFromEcr(control, target),
        };
    }

    public Circuit Measure(params IReadOnlyList<int> qubits) => new([.. _operations], qubits);

    /// <summary>Ends a circuit in rounds of reads. The k-th of n qubits gets the bits k, n + k and so on.</summary>
    public Circuit MeasureInRounds(IReadOnlyList<int> qubits, int rounds)
    {
        var reads = Enumerable.Repeat(qubits, rounds).SelectMany(round => round);
        return Measure([.. reads]) with { Flipped = qubits };
    }

    /// <summary>The gate is symmetric, so it is written in whichever direction the device lists.</summary>
    private CircuitBuilder Cz(int first, int second) =>
        Add(gates.Has(first, second) ? new Operation(Gate.Cz, first, second) : new Operation(Gate.Cz, second, first));

    /// <summary>Hadamards on both sides exchange a CNOT's control and target.</summary>
    private CircuitBuilder CnotFromReversed(int control, int target) =>
        H(control).H(target).Cnot(target, control).H(control).H(target);

    private CircuitBuilder CnotFromEcr(int control, int target) =>
        Rz(control, -Math.PI / 2)
            .Rz(target, Math.PI)
            .Sx(target)
            .Rz(target, Math.PI)
            .Add(new Operation(Gate.Ecr, control, target))
            .X(control);

    private CircuitBuilder Add(Operation operation)
    {
        _operations.Add(operation);
        return this;
    }
}
