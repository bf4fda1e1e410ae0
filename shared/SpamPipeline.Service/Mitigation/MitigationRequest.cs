using System.Text.Json;

namespace SpamPipeline.Service;

internal sealed record FlippedRequest(IReadOnlyList<int> Qubits, JsonElement Counts, long? Shots = null);

/// <summary>The body of POST /mitigate.</summary>
internal sealed record MitigationRequest : CountsFormat
{
    public required string Device { get; init; }

    public required IReadOnlyList<int> Qubits { get; init; }

    public required JsonElement Counts { get; init; }

    public IReadOnlyList<Observable>? Observables { get; init; }

    public IReadOnlyList<FlippedRequest>? Flipped { get; init; }

    public MitigationMethod? Method { get; init; }

    public string? CalibrationId { get; init; }

    public DateTimeOffset? At { get; init; }
}
