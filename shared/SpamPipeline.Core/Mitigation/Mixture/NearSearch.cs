using System.Numerics;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Inverse;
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

    /// <summary>
    /// All are suggested if there are no more than so many for each shot of the outcome, up to a limit.
    /// </summary>
    private const int LooksPerShot = 64;

    private const int MostForAll = 4096;

    private const int MostLookedAt = 256;

    private readonly Table[] _tables;
    private readonly int[] _suggested;
    private readonly int[] _lastQuery;
    private readonly int[] _all;
    private int _query;

    public NearSearch(Outcomes outcomes)
    {
        _tables = outcomes.Count <= LooksPerShot ? [] : TablesOf(outcomes);
        _all = [.. Enumerable.Range(0, outcomes.Count)];
        _suggested = [.. Enumerable.Range(0, AlwaysSuggested + MostLookedAt)];
        _lastQuery = new int[outcomes.Count];
    }

    /// <summary>Their places, each once. The next call overwrites them.</summary>
    public ReadOnlySpan<int> Near(ReadOnlySpan<ulong> outcome, double shots = 1)
    {
        Cancellation.CheckAt(++_query);
        var isWorthAll = _all.Length <= Math.Clamp(LooksPerShot * shots, LooksPerShot, MostForAll);
        return isWorthAll ? _all : _suggested.AsSpan(0, Suggest(outcome));
    }

    private static Table[] TablesOf(Outcomes outcomes)
    {
        var random = Seeds.Stream(0, "near outcomes");
        return [.. Enumerable.Range(0, Tables).Select(_ => new Table(outcomes, random))];
    }

    /// <summary>Returns how many are suggested.</summary>
    private int Suggest(ReadOnlySpan<ulong> outcome)
    {
        Span<int> slots = stackalloc int[_tables.Length];
        Span<long> bySize = stackalloc long[_tables.Length];
        for (var table = 0; table < _tables.Length; table++)
        {
            slots[table] = _tables[table].SlotOf(outcome);
            bySize[table] = (long)_tables[table][slots[table]].Length * Tables + table;
        }

        // A small bucket says the most about the outcome. Each leaves the larger ones an equal share of what is left.
        bySize.Sort();
        var count = AlwaysSuggested;
        var allowance = MostLookedAt;
        for (var rank = 0; rank < bySize.Length; rank++)
        {
            var table = (int)(bySize[rank] % Tables);
            var bucket = _tables[table][slots[table]];
            var taken = Math.Min(bucket.Length, allowance / (bySize.Length - rank));
            allowance -= taken;
            foreach (var place in bucket[..taken])
            {
                if (place >= AlwaysSuggested && _lastQuery[place] != _query)
                    _suggested[count++] = place;
                _lastQuery[place] = _query;
            }
        }

        return count;
    }

    private sealed class Table
    {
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

        public int SlotOf(ReadOnlySpan<ulong> outcome) =>
            (int)(WordBits.Hash(outcome, _mask, salt: 0) >> (64 - _slotBits));
    }
}
