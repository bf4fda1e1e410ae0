using System.Numerics;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>
/// One sweep's or import's measurements in a device's history. Each change to that has the next version.
/// </summary>
internal sealed record HistoryEntry
{
    private const int BitsInByte = 8;

    public required string Id { get; init; }

    public required DateTimeOffset MeasuredAt { get; init; }

    public required DateTimeOffset PublishedAt { get; init; }

    /// <summary>Identifies what it measured.</summary>
    public required string Digest { get; init; }

    /// <summary>Identifies what was known with it, when it was published.</summary>
    public required string KnownDigest { get; init; }

    /// <summary>The device's size at the time. Qubits beyond it are not carried forward.</summary>
    public required int QubitCount { get; init; }

    /// <summary>A bit for each qubit that it measured.</summary>
    public required byte[] Measures { get; init; }

    public required long AddedIn { get; init; }

    /// <summary>The version of the last change before it, once the head no longer lists that.</summary>
    public long? RevisedIn { get; init; }

    public long? WithdrawnIn { get; init; }

    public DateTimeOffset? WithdrawnAt { get; init; }

    public string? SweepId { get; init; }

    public CalibrationOrigin? Source { get; init; }

    internal bool Counts => WithdrawnIn is null;

    /// <summary>Sorts the newest first.</summary>
    internal string Place => $"{Keys.NewestFirst(MeasuredAt)}.{Keys.NewestFirst(PublishedAt)}.{Id}";

    public static byte[] BitsOf(Calibration measured)
    {
        var bits = measured.Qubits.Aggregate(BigInteger.Zero, (all, qubit) => all | (BigInteger.One << qubit.Qubit));
        return bits.ToByteArray(isUnsigned: true);
    }

    public static bool IsAfter(string place, string other) => string.CompareOrdinal(place, other) < 0;

    public bool IsAfter(string place) => IsAfter(Place, place);

    public bool HasMeasured(int qubit) =>
        ((Measures.ElementAtOrDefault(qubit / BitsInByte) >> (qubit % BitsInByte)) & 1) == 1;
}
