using System.Text.Json.Serialization;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core;

/// <summary>Whether a coupler's two-qubit gate can be used.</summary>
public enum CouplerStatus
{
    /// <summary>It works.</summary>
    Ok,

    /// <summary>It was measured, or is listed by the device, as too noisy to use.</summary>
    Broken,
}

/// <summary>What is known of the two-qubit gate between two qubits.</summary>
public sealed record CouplerCalibration
{
    /// <summary>The two qubits, the lower first.</summary>
    [JsonPropertyOrder(-3)]
    public required IReadOnlyList<int> Qubits { get; init; }

    /// <summary>Whether the gate can be used.</summary>
    [JsonPropertyOrder(-2)]
    public CouplerStatus Status { get; init; }

    /// <summary>When it was measured; null if the device's own list is the only source.</summary>
    [JsonPropertyOrder(-1)]
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>The probability of a Pauli error in a twirled CNOT, if its noise is depolarizing.</summary>
    public Estimate? Error { get; init; }

    /// <summary>The CNOT's bit flips in each direction.</summary>
    [JsonInclude]
    internal IReadOnlyList<CnotFlips>? Directions { get; init; }

    /// <summary>True if it came from the simulator.</summary>
    public bool? Simulated { get; init; }

    internal Edge Edge => new(Qubits[0], Qubits[1]);
}
