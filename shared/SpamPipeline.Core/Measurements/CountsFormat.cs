namespace SpamPipeline.Core;

/// <summary>What a caller knows about counts that the counts themselves do not say.</summary>
public record CountsFormat
{
    /// <summary>
    /// Which end of a key holds bit 0, in the counts and in the result. By default it is the right end of a string and
    /// the first element of a tuple or row. A provider's document fixes its own order, and this sets only the result's.
    /// </summary>
    public BitOrder? BitOrder { get; init; }

    /// <summary>Needed for keys that are neither prefixed nor full strings of 0 and 1.</summary>
    public Radix? Radix { get; init; }

    /// <summary>The number of shots. Needed for probabilities; checked against the sum otherwise.</summary>
    public long? Shots { get; init; }

    /// <summary>Which of a document's circuits to read, from 0. Each parameter set counts as a circuit.</summary>
    public int? Circuit { get; init; }

    /// <summary>Which classical registers to read, the one that holds bit 0 first.</summary>
    public IReadOnlyList<string>? Registers { get; init; }

    /// <summary>The text that was split at its commas into <see cref="Registers"/>. It may be one name.</summary>
    internal string? UnsplitRegisters { get; init; }

    /// <summary>
    /// The bits of each number in keys that are tuples of numbers, as Cirq's multi_measurement_histogram has them.
    /// </summary>
    public IReadOnlyList<int>? Widths { get; init; }

    /// <summary>Bytes that came beside the document, which refers to each by its number. Python sends them.</summary>
    internal IReadOnlyList<ReadOnlyMemory<byte>> Attachments { get; init; } = [];

    internal ReadOnlyMemory<byte> Attachment(int number)
    {
        Require.That(number >= 0 && number < Attachments.Count, $"The request has no attachment {number}.");
        return Attachments[number];
    }

    /// <summary>Which end of a result's keys holds bit 0.</summary>
    internal BitOrder ReplyOrder() => BitOrder ?? Core.BitOrder.Right;
}
