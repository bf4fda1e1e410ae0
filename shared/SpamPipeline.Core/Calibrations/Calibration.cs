using System.Text.Json.Serialization;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core;

/// <summary>A device's errors at one time.</summary>
public sealed record Calibration
{
    /// <summary>The version of the stored format.</summary>
    [JsonPropertyOrder(-7)]
    public int FormatVersion { get; init; } = Json.FormatVersion;

    /// <summary>Its id, once published.</summary>
    [JsonPropertyOrder(-6)]
    public string? Id { get; init; }

    /// <summary>The device's name, once published.</summary>
    [JsonPropertyOrder(-5)]
    public string? Device { get; init; }

    /// <summary>When its newest values were measured.</summary>
    [JsonPropertyOrder(-4)]
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>The sweep that measured it; null for an import.</summary>
    [JsonPropertyOrder(-3)]
    public string? SweepId { get; init; }

    /// <summary>The qubits, in order.</summary>
    [JsonPropertyOrder(-2)]
    public required IReadOnlyList<QubitCalibration> Qubits { get; init; }

    /// <summary>The couplers that were used or reported, or are known to be broken.</summary>
    [JsonPropertyOrder(-1)]
    public IReadOnlyList<CouplerCalibration>? Couplers { get; init; }

    /// <summary>The detectors of named groups.</summary>
    [JsonInclude]
    internal IReadOnlyList<GroupDetector>? Detectors { get; init; }

    /// <summary>What the pauli protocol found.</summary>
    [JsonInclude]
    internal IReadOnlyList<GroupNoise>? Pauli { get; init; }

    /// <summary>
    /// What its fits and checks found doubtful when it was published, and what was doubtful or not used in the file
    /// that it was read from; null if nothing.
    /// </summary>
    public IReadOnlyList<Warning>? Warnings { get; init; }

    /// <summary>How its file was read, if it has just come from one. This is never stored.</summary>
    public CalibrationInput? Input { get; init; }

    /// <summary>Where its fresh values came from, if known. Carried values may have another source.</summary>
    public CalibrationOrigin? Source { get; init; }

    /// <summary>What the joint protocol found.</summary>
    [JsonInclude]
    internal IReadOnlyList<JointPreparation>? Joint { get; init; }

    /// <summary>The groups whose readout is correlated; null if none is known.</summary>
    [JsonInclude]
    internal IReadOnlyList<ReadoutCluster>? Clusters { get; init; }

    /// <summary>Which qubits were searched for clusters, whether or not any was found.</summary>
    [JsonInclude]
    internal IReadOnlyList<ClusterSearch>? ClusterSearches { get; init; }

    /// <summary>What each further protocol found for groups, by its name.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<string, IReadOnlyList<GroupEstimates>>? GroupResults { get; init; }
}
