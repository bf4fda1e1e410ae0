namespace SpamPipeline.Core;

/// <summary>A circuit for you to run.</summary>
/// <param name="Id">The name under which to give its counts back.</param>
/// <param name="Qubits">The physical qubit measured into each classical bit.</param>
/// <param name="Qasm">Native OpenQASM 3.</param>
public sealed record QasmCircuit(string Id, IReadOnlyList<int> Qubits, string Qasm);
