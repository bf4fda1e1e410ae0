using System.Runtime.InteropServices;

namespace SpamPipeline.Core.Measurements;

/// <summary>A growing set of packed outcomes with a weight for each, in the order of first appearance.</summary>
/// <remarks>
/// The index holds slot numbers, and compares them by the outcomes in those slots. So no outcome needs an object of its
/// own.
/// </remarks>
internal sealed class OutcomeTable : IEqualityComparer<int>
{
    /// <summary>The outcome that passes the limit needs a slot too.</summary>
    private const int MostSlots = Limits.Outcomes + 1;

    private readonly HashSet<int> _index;
    private ulong[] _outcomes;
    private double[] _weights;
    private long _additions;

    public OutcomeTable(int width, int capacity = 4)
    {
        Width = width;
        Words = Bits.Words(width);
        _weights = new double[capacity + 1];
        _outcomes = new ulong[_weights.Length * Words];
        _index = new HashSet<int>(capacity, this);
    }

    public int Width { get; }

    public int Words { get; }

    public int Count => _index.Count;

    /// <summary>Adds weight to an outcome, and says whether the outcome is new.</summary>
    public bool Add(ReadOnlySpan<ulong> outcome, double weight)
    {
        Cancellation.CheckAt(++_additions);
        var slot = InFreeSlot(outcome);
        var added = _index.Add(slot);
        if (!added)
            _index.TryGetValue(slot, out slot);
        _weights[slot] += weight;
        Require.That(
            Count <= Limits.Outcomes,
            $"The counts have more than {Limits.Outcomes:N0} distinct outcomes, the limit."
        );
        return added;
    }

    /// <summary>An outcome's place in the order of first appearance, or null if it was never added.</summary>
    public int? PlaceOf(ReadOnlySpan<ulong> outcome) =>
        _index.TryGetValue(InFreeSlot(outcome), out var slot) ? slot : null;

    public Outcomes ToOutcomes() => new(Width, _outcomes[..(Count * Words)], _weights[..Count]);

    bool IEqualityComparer<int>.Equals(int x, int y) => Slot(x).SequenceEqual(Slot(y));

    int IEqualityComparer<int>.GetHashCode(int slot)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(Slot(slot)));
        return hash.ToHashCode();
    }

    /// <summary>
    /// An outcome must lie in a slot to be looked up. That slot stays free unless it is then indexed.
    /// </summary>
    private int InFreeSlot(ReadOnlySpan<ulong> outcome)
    {
        var slot = Count;
        if (slot == _weights.Length)
        {
            var slots = Math.Min(2 * slot, MostSlots);
            Array.Resize(ref _weights, slots);
            Array.Resize(ref _outcomes, slots * Words);
        }

        outcome.CopyTo(Slot(slot));
        return slot;
    }

    private Span<ulong> Slot(int slot) => _outcomes.AsSpan(slot * Words, Words);
}
