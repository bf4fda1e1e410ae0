namespace SpamPipeline.Core;

/// <summary>What keys without a prefix are.</summary>
public enum Radix
{
    /// <summary>Binary, perhaps without leading zeros.</summary>
    Binary,

    /// <summary>Whole numbers. These need a <see cref="CountsFormat.BitOrder"/> too.</summary>
#pragma warning disable CA1720 // It is the radix's name.
    Decimal,
#pragma warning restore CA1720

    /// <summary>Hexadecimal.</summary>
    Hex,

    /// <summary>One qubit's eigenvalues of Z: 1 for 0, and −1 for 1.</summary>
    Eigenvalue,
}

/// <summary>What a caller knows about counts that the counts themselves do not say.</summary>
public record CountsFormat
{
    /// <summary>
    /// Which end of a key holds bit 0, in the counts and in the result. By default it is the right end of a string
    /// and the first element of a tuple or row. A provider's document fixes its own order, and this sets only the result's.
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
}
