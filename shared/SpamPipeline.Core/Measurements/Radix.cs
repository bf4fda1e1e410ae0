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
