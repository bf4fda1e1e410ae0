using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Definitions;

/// <summary>The parts of a device that a sweep must not use, or must use alone.</summary>
internal sealed record Faults(
    IReadOnlyList<int>? BrokenQubits = null,
    IReadOnlyList<int[]>? BrokenCouplings = null,
    IReadOnlyList<int>? UncalibratedQubits = null
)
{
    internal bool IsEmpty =>
        this is { BrokenQubits: null or [], BrokenCouplings: null or [], UncalibratedQubits: null or [] };

    public static Faults Of(Device device) =>
        new(device.BrokenQubits, device.BrokenCouplings, device.UncalibratedQubits);

    public Faults Without(Faults? others)
    {
        Require.NoNulls(BrokenCouplings, "brokenCouplings");
        Require.NoNulls(others?.BrokenCouplings, "brokenCouplings");
        var pairs = (others?.BrokenCouplings ?? []).Select(Ends);
        return new(
            BrokenQubits?.Except(others?.BrokenQubits ?? []).ToList(),
            BrokenCouplings?.ExceptBy(pairs, Ends).ToList(),
            UncalibratedQubits?.Except(others?.UncalibratedQubits ?? []).ToList()
        );
    }

    public Faults And(Faults others) =>
        new(
            Joined(BrokenQubits, others.BrokenQubits)?.Order().ToList(),
            Joined(BrokenCouplings, others.BrokenCouplings)?.ToList(),
            Joined(UncalibratedQubits, others.UncalibratedQubits)?.Order().ToList()
        );

    private static IEnumerable<T>? Joined<T>(IReadOnlyList<T>? first, IReadOnlyList<T>? second) =>
        first?.Concat(second ?? []) ?? second;

    /// <summary>The same for both directions, and for a pair that is yet to be checked.</summary>
    private static string Ends(int[] pair) => string.Join(',', pair.Order());
}
