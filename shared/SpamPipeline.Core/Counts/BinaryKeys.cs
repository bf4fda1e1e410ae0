namespace SpamPipeline.Core;

/// <summary>Collects counts whose keys are strings of 0 and 1.</summary>
internal sealed class BinaryKeys(BitOrder order)
{
    private KeyStyle _style = new(order);
    private OutcomeTable? _table;
    private ulong[] _outcome = [];

    public void Add(ReadOnlySpan<char> key, double count)
    {
        key = key.Trim();
        var width = key.Length - key.Count(' ') - key.Count('_');
        if (_table is null)
        {
            Require.That(width is > 0 and <= Limits.DeviceQubits, $"The key {Require.Quote(key.ToString())} has {width} bits; a key has 1 to {Limits.DeviceQubits}.");
            _table = new OutcomeTable(width);
            _outcome = new ulong[_table.Words];
            _style = new KeyStyle(order, width == key.Length ? null : key.ToString());
        }

        Require.That(width == _table.Width, $"The key {Require.Quote(key.ToString())} has {width} bits, but the first key has {_table.Width}. All keys need the same width.");
        Require.That(double.IsFinite(count) && count >= 0, $"The count of {Require.Quote(key.ToString())} is {count}; a count cannot be negative or infinite.");
        Array.Clear(_outcome);
        var digit = 0;
        foreach (var c in key)
        {
            if (KeyStyle.IsSeparator(c))
                continue;
            Require.That(c is '0' or '1', $"The key {Require.Quote(key.ToString())} is not a string of 0 and 1.");
            Bits.Set(_outcome, _style.BitAt(digit++, width), c - '0');
        }

        Require.That(_table.Add(_outcome, count), $"The outcome {Require.Quote(key.ToString())} appears twice; add its counts together.");
    }

    public Counts ToCounts(long? shots) => new((_table ?? new OutcomeTable(1)).ToOutcomes(), _style, shots);
}
