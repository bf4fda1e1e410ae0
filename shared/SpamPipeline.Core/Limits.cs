namespace SpamPipeline.Core;

/// <summary>The sizes past which input is refused.</summary>
internal static class Limits
{
    /// <summary>The unit in which messages state a limit on bytes.</summary>
    public const int Megabyte = 1_000_000;

    public const int DeviceQubits = 4096;
    public const int MitigatedBits = 1024;
    public const long Shots = 1_000_000_000_000;
    public const int Outcomes = 4_000_000;
    public const int ObservableTerms = 10_000;
    public const int FlippedCircuits = 4096;
    public const int MarginalBits = 10;
    public const int MarginalOutcomes = 16_384;
    public const int BatchCircuits = 10_000;

    /// <summary>Bounds a batch's reply, which can be far larger than its request.</summary>
    public const int BatchValues = 8_000_000;

    public const int ExperimentCircuits = 200_000;
    public const int CalibrationRows = 200_000;
    public const int ListedShots = 50_000_000;
    public const int DecompressedBytes = 256 * Megabyte;
    public const int BodyBytes = 200 * Megabyte;
    public const int RowBytes = 8 * Megabyte;
    public const int JsonDepth = 32;

    /// <summary>For a list or mapping in JSON, outside counts, that has no limit of its own.</summary>
    public const int ListEntries = Outcomes;
}
