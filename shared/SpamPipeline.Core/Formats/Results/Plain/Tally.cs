using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>Adds up the keys of one circuit's rows.</summary>
/// <param name="width">The number of measured bits, if it is known.</param>
/// <param name="format">How the keys are written.</param>
/// <param name="rows">The number of rows, for which room is made at once: growing would take twice the memory.</param>
internal sealed class Tally(int? width, CountsFormat format, int rows = 0)
{
    /// <summary>Short keys may stand for wide outcomes, so the rows alone do not bound the room.</summary>
    private const int MostReservedWords = 2 * Limits.Outcomes;

    private readonly KeyedCounts _keys = new(width, format);
    private OutcomeTable? _table;
    private BitOrder _usualOrder;

    /// <summary>Adds to an outcome's count, and says whether the outcome is new.</summary>
    public bool Add(ReadOnlySpan<char> key, double count)
    {
        Require.That(count >= 0, $"The count of {Require.Quote(key.ToString())} is {count}; it cannot be negative.");
        _keys.Read(key);
        if (_table is null)
        {
            var room = Math.Min(Math.Min(rows, Limits.Outcomes), MostReservedWords / Bits.Words(_keys.Width));
            _table = new OutcomeTable(_keys.Width, room);
            _usualOrder = key is ['(' or '[', ..] ? BitOrder.Left : BitOrder.Right;
        }

        return _table.Add(_keys.Last, count);
    }

    /// <summary>A tally of keys that have bit 0 at a known end, whatever the user's radix.</summary>
    public static Tally InOrder(BitOrder order, int rows = 0) => new(null, new() { BitOrder = order }, rows);

    /// <summary>The counts, with the shots and the reply's order that the user gave.</summary>
    public Counts ToCounts(CountsFormat asked, string dialect, string? name = null, params Warning[] warnings)
    {
        var outcomes = (_table ?? new OutcomeTable(width: 1)).ToOutcomes();
        var counts = new Counts(outcomes, new KeyStyle(asked.ReplyOrder(), _keys.Template), asked.Shots);
        var origin = new CountsOrigin(dialect, format.BitOrder ?? _usualOrder) { Name = name, Warnings = warnings };
        return counts.ReadFrom(origin);
    }
}
