using System.Text.Json.Serialization;

namespace SpamPipeline.Core;

/// <summary>How a calibration's file was read.</summary>
public sealed record CalibrationInput
{
    /// <summary>The shape that was recognized, such as "table" or "braket".</summary>
    public required string Dialect { get; init; }

    /// <summary>The qubits that the file gave.</summary>
    public IReadOnlyList<int> Qubits { get; init; } = [];

    /// <summary>How a name such as QB1 became a number, if the file has such names.</summary>
    public string? Numbering { get; init; }

    /// <summary>How many calibrations the file holds: more than one for a table with several dates.</summary>
    public int Calibrations { get; init; } = 1;

    /// <summary>Which end of a key or a matrix's index was taken as bit 0, if the file has either.</summary>
    public BitOrder? BitOrder { get; init; }

    /// <summary>The shots that gave standard errors to the values without any.</summary>
    public long? Shots { get; init; }

    /// <summary>The columns and fields that were not used and could matter; null if none.</summary>
    public IReadOnlyList<string>? Unused { get; init; }

    /// <summary>Whether the bit order matters, and the file does not state it.</summary>
    [JsonIgnore]
    internal bool IsBitOrderAssumed { get; init; }
}
