namespace SpamPipeline.Core.Mitigation;

/// <summary>A read whose result decided what the circuit did next.</summary>
/// <param name="Qubit">The physical qubit.</param>
/// <param name="Bit">The classical bit that holds it, unless the counts lack it.</param>
internal sealed record SteeringRead(int Qubit, int? Bit = null);
