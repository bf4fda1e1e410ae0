using System.Numerics;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Suggests which of some outcomes may lie near another, in a time that does not grow with their number. Each table
/// files them by a random choice of bits, and near outcomes are likely to agree on all those of some table.
/// </summary>
internal sealed class NearSearch
{
    private const int Tables = 12;
    private const int KeyBits = 16;

    /// <summary>The first outcomes are the heaviest, and matter even from afar.</summary>
    private const int AlwaysSuggested = 16;

    /// <summary>Up to this many, all are suggested.</summary>
    private const int FewOutcomes = 64;

    private const int MostLookedAt = 256;

    private readonly Table[] _tables;
    private readonly int[] _suggested;
    private readonly int[] _lastQuery;
    private readonly int _always;
    private int _query;

    public NearSearch(Outcomes outcomes)
    {
        var areFew = outcomes.Count <= FewOutcomes;
        var random = Seeds.Stream(0, "near outcomes");
        _tables = [.. Enumerable.Range(0, areFew ? 0 : Tables).Select(_ => new Table(outcomes, random))];
        _always = areFew ? outcomes.Count : AlwaysSuggested;
        _suggested = [.. Enumerable.Range(0, _always + MostLookedAt)];
        _lastQuery = new int[outcomes.Count];
    }

    private NearSearch(NearSearch original)
    {
        _tables = original._tables;
        _always = original._always;
        _suggested = [.. original._suggested];
        _lastQuery = new int[original._lastQuery.Length];
    }

    /// <summary>The same tables, for another thread.</summary>
    public NearSearch Copy() => new(this);

    /// <summary>Their places, each once. The next call overwrites them.</summary>
    public ReadOnlySpan<int> Near(ReadOnlySpan<ulong> outcome)
    {
        Cancellation.CheckAt(++_query);
        Span<int> slots = stackalloc int[_tables.Length];
        Span<long> bySize = stackalloc long[_tables.Length];
        for (var table = 0; table < _tables.Length; table++)
        {
            slots[table] = _tables[table].SlotOf(outcome);
            bySize[table] = (long)_tables[table][slots[table]].Length * Tables + table;
        }

        // A small bucket says the most about the outcome. Each leaves the larger ones an equal share of what is left.
        bySize.Sort();
        var count = _always;
        var allowance = MostLookedAt;
        for (var rank = 0; rank < bySize.Length; rank++)
        {
            var table = (int)(bySize[rank] % Tables);
            var bucket = _tables[table][slots[table]];
            var taken = Math.Min(bucket.Length, allowance / (bySize.Length - rank));
            allowance -= taken;
            foreach (var place in bucket[..taken])
            {
                if (place >= _always && _lastQuery[place] != _query)
                    _suggested[count++] = place;
                _lastQuery[place] = _query;
            }
        }

        return _suggested.AsSpan(0, count);
    }

    private sealed class Table
    {
        /// <summary>2⁶⁴ over the golden ratio, whose products have well-mixed upper bits.</summary>
        private const ulong Mixer = 0x9E3779B97F4A7C15;

        private readonly ulong[] _mask;
        private readonly int _slotBits;
        private readonly Groups _bySlot;

        public Table(Outcomes outcomes, Random random)
        {
            _mask = new ulong[outcomes.Words];
            var keyBits = Math.Min(KeyBits, outcomes.Width * 2 / 3);
            foreach (var bit in Sampling.Distinct(random, keyBits, outcomes.Width))
                Bits.Set(_mask, bit, 1);
            _slotBits = BitOperations.Log2((uint)outcomes.Count) + 1;
            int[] slots = [.. Enumerable.Range(0, outcomes.Count).Select(place => SlotOf(outcomes[place]))];
            _bySlot = new Groups(slots, 1 << _slotBits);
        }

        public ReadOnlySpan<int> this[int slot] => _bySlot[slot];

        public int SlotOf(ReadOnlySpan<ulong> outcome)
        {
            ulong hash = 0;
            for (var word = 0; word < _mask.Length; word++)
            {
                hash = (hash ^ (outcome[word] & _mask[word])) * Mixer;
                hash ^= hash >> 32;
            }

            return (int)(hash * Mixer >> (64 - _slotBits));
        }
    }
}
