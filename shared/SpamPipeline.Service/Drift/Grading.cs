namespace SpamPipeline.Service.Drift;

/// <summary>Grades an alert by how far a result that was mitigated with the earlier values can be off.</summary>
internal static class Grading
{
    /// <summary>
    /// Past this, a qubit in a known state can come out nearer to a coin toss than to that state. The result is then
    /// wrong in kind, and not only in its digits.
    /// </summary>
    private const double CriticalBias = 0.5;

    /// <summary>
    /// No choice of qubits avoids a move of the whole device, and biases add up in a product of Zs. So such a move is
    /// graded on a parity of this many qubits, the weight of a surface code's check.
    /// </summary>
    private const int ParityWeight = 4;

    public static AlertSeverity OfMove(AlertKind kind, double bias)
    {
        var biasOfResult = kind == AlertKind.Device ? ParityWeight * bias : bias;
        return biasOfResult >= CriticalBias ? AlertSeverity.Critical : AlertSeverity.Warning;
    }

    /// <summary>
    /// A dead qubit reads alike in both states, so one of them is off by 1 or more. No mitigated result rests on a
    /// coupler, and a circuit can go around one, though not around a quarter of them.
    /// </summary>
    public static AlertSeverity OfDeath(IReadOnlyList<Part> parts) =>
        parts is [{ IsQubit: false }] ? AlertSeverity.Warning : AlertSeverity.Critical;
}
