using System.Numerics;

namespace SpamPipeline.Core.Measurements;

/// <summary>A growing set of packed outcomes with a weight for each, in the order of first appearance.</summary>
/// <remarks>
/// The index is open-addressed and holds only slot numbers, so no outcome needs an object or a virtual call. Every
/// shot of a request passes through it.
/// </remarks>
internal sealed class OutcomeTable
{
    /// <summary>Odd, and new in each process, so that no input can be made to collide.</summary>
    private static readonly ulong Multiplier = (ulong)Random.Shared.NextInt64() << 1 | 1;

    /// <summary>Each entry is a slot's number plus 1, or 0 if it is free. At most half are in use.</summary>
    private int[] _index;

    private ulong[] _outcomes;
    private double[] _weights;
    private long _additions;

    public OutcomeTable(int width, int capacity = 4)
    {
        Width = width;
        Words = Bits.Words(width);
        _weights = new double[Math.Clamp(capacity, 1, Limits.Outcomes)];
        _outcomes = new ulong[_weights.Length * Words];
        _index = new int[IndexSize];
    }

    public int Width { get; }

    public int Words { get; }

    public int Count { get; private set; }

    private int IndexSize => 2 * (int)BitOperations.RoundUpToPowerOf2((uint)_weights.Length);

    /// <summary>Adds weight to an outcome, and says whether the outcome is new.</summary>
    public bool Add(ReadOnlySpan<ulong> outcome, double weight)
    {
        Cancellation.CheckAt(++_additions);
        var entry = EntryOf(outcome);
        if (_index[entry] != 0)
        {
            _weights[_index[entry] - 1] += weight;
            return false;
        }

        if (Count == _weights.Length)
        {
            Grow();
            entry = EntryOf(outcome);
        }

        outcome.CopyTo(Slot(Count));
        _weights[Count] = weight;
        _index[entry] = ++Count;
        return true;
    }

    /// <summary>An outcome's place in the order of first appearance, or null if it was never added.</summary>
    public int? PlaceOf(ReadOnlySpan<ulong> outcome) => _index[EntryOf(outcome)] is > 0 and var next ? next - 1 : null;

    public Outcomes ToOutcomes() =>
        Count == _weights.Length
            ? new(Width, _outcomes, [.. _weights])
            : new(Width, _outcomes[..(Count * Words)], _weights[..Count]);

    /// <summary>Where an outcome is in the index, or else where it would go.</summary>
    private int EntryOf(ReadOnlySpan<ulong> outcome)
    {
        var hash = Multiplier;
        foreach (var word in outcome)
        {
            var high = Math.BigMul(hash ^ word, Multiplier, out var low);
            hash = high ^ low;
        }

        var last = _index.Length - 1;
        var entry = (int)(hash * Multiplier >> 32) & last;
        while (_index[entry] != 0 && !Slot(_index[entry] - 1).SequenceEqual(outcome))
            entry = (entry + 1) & last;
        return entry;
    }

    private void Grow()
    {
        Require.That(
            Count < Limits.Outcomes,
            $"The counts have more than {Limits.Outcomes:N0} distinct outcomes, the limit."
        );
        var slots = Math.Min(2 * Count, Limits.Outcomes);
        Array.Resize(ref _weights, slots);
        Array.Resize(ref _outcomes, slots * Words);
        _index = new int[IndexSize];
        for (var slot = 0; slot < Count; slot++)
            _index[EntryOf(Slot(slot))] = slot + 1;
    }

    private Span<ulong> Slot(int slot) => _outcomes.AsSpan(slot * Words, Words);
}
