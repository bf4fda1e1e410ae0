namespace SpamPipeline.Core.Measurements;

/// <summary>How counts were read from a user's input.</summary>
/// <param name="Dialect">The name of the recognized shape, such as "counts" or "braket".</param>
/// <param name="BitOrder">Which end of the input's keys or rows was taken as bit 0.</param>
internal sealed record CountsOrigin(string Dialect, BitOrder BitOrder)
{
    /// <summary>The circuit's name, if the input gives it one.</summary>
    public string? Name { get; init; }

    /// <summary>Whether the input's form settles which end is bit 0, so that the caller cannot have it wrong.</summary>
    public bool IsOrderFixed { get; init; }

    /// <summary>The physical qubit behind each bit, if the input says so beyond doubt.</summary>
    public IReadOnlyList<int>? Qubits { get; init; }

    /// <summary>The numbers that the input gives its bits, if they may be the circuit's own and not physical.</summary>
    public IReadOnlyList<int>? Labels { get; init; }

    /// <summary>The input's field that holds <see cref="Labels"/>.</summary>
    public string? LabelsField { get; init; }

    /// <summary>What was doubtful or left unused in the input.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}
