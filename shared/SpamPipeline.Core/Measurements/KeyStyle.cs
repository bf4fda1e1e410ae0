using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SpamPipeline.Core.Measurements;

/// <summary>How the user wrote keys, so that a reply can be written the same way.</summary>
/// <param name="Order">Which end holds bit 0.</param>
/// <param name="Template">A key as written, when it has separators between registers.</param>
internal sealed record KeyStyle(BitOrder Order, string? Template = null)
{
    private const int LongestKeyOnStack = 2048;
    private const int DigitsPerByte = 8;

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
        var bytes = MemoryMarshal.AsBytes(outcome);
        var padded = DigitsPerByte * bytes.Length;
        var digits = padded <= LongestKeyOnStack ? stackalloc char[padded] : new char[padded];
        var ofBytes = MemoryMarshal.Cast<char, Vector128<ushort>>(digits);
        var bitOfDigit = Vector128.Create((ushort)1, 2, 4, 8, 16, 32, 64, 128);
        for (var place = 0; DigitsPerByte * place < width; place++)
        {
            var values = Vector128.Min(Vector128.Create((ushort)bytes[place]) & bitOfDigit, Vector128<ushort>.One);
            ofBytes[place] = Vector128.Create((ushort)'0') + values;
        }

        digits = digits[..width];
        if (Order != BitOrder.Left)
            digits.Reverse();
        return Template is null ? new string(digits) : WithSeparators(digits, Template);
    }

    private static string WithSeparators(ReadOnlySpan<char> digits, string template)
    {
        var text = template.ToCharArray();
        var digit = 0;
        foreach (ref var letter in text.AsSpan())
        {
            if (!IsSeparator(letter))
                letter = digits[digit++];
        }

        return new string(text);
    }
}
