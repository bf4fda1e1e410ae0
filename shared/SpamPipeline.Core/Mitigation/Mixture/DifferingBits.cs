using System.Numerics;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>The bits at which two outcomes differ, in rising order.</summary>
internal ref struct DifferingBits(ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second)
{
    private const int WordBits = 64;

    private readonly ReadOnlySpan<ulong> _first = first;
    private readonly ReadOnlySpan<ulong> _second = second;
    private int _word = -1;
    private ulong _remaining;

    public int Current { get; private set; }

    public readonly DifferingBits GetEnumerator() => this;

    public bool MoveNext()
    {
        while (_remaining == 0)
        {
            if (++_word == _first.Length)
                return false;
            _remaining = _first[_word] ^ _second[_word];
        }

        Current = _word * WordBits + BitOperations.TrailingZeroCount(_remaining);
        _remaining &= _remaining - 1;
        return true;
    }
}
