namespace SpamPipeline.Core.Measurements;

/// <summary>How the user wrote keys, so that a reply can be written the same way.</summary>
/// <param name="Order">Which end holds bit 0.</param>
/// <param name="Template">A key as written, when it has separators between registers.</param>
internal sealed record KeyStyle(BitOrder Order, string? Template = null)
{
    private const int LongestKeyOnStack = 2048;

    public static KeyStyle Qiskit { get; } = new(BitOrder.Right);

    /// <summary>Keys with a space between registers, given from the one that holds bit 0.</summary>
    public static KeyStyle ForRegisters(BitOrder order, IEnumerable<int> widths)
    {
        var leftToRight = order == BitOrder.Left ? widths : widths.Reverse();
        var registers = leftToRight.Where(width => width > 0).Select(width => new string('0', width)).ToList();
        return new KeyStyle(order, registers.Count > 1 ? string.Join(' ', registers) : null);
    }

    public static bool IsSeparator(char c) => c is ' ' or '_';

    /// <summary>The classical bit that a key's digit stands for, counting digits from the left.</summary>
    public int BitAt(int digit, int width) => Order == BitOrder.Left ? digit : width - 1 - digit;

    public string Write(ReadOnlySpan<ulong> outcome, int width)
    {
        var length = Template?.Length ?? width;
        var text = length <= LongestKeyOnStack ? stackalloc char[length] : new char[length];
        var digit = 0;
        for (var at = 0; at < length; at++)
        {
            if (Template is not null && IsSeparator(Template[at]))
            {
                text[at] = Template[at];
                continue;
            }

            text[at] = (char)('0' + Bits.Get(outcome, BitAt(digit, width)));
            digit++;
        }

        return new string(text);
    }
}
