using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>A NumPy dtype, which turns an element's bytes into its value.</summary>
/// <param name="Kind">NumPy's letter: b, i, u, f, c, S or U.</param>
/// <param name="Bytes">The size of an element.</param>
/// <param name="IsBigEndian">Whether the highest byte comes first.</param>
internal sealed partial record NumpyType(char Kind, int Bytes, bool IsBigEndian)
{
    private const int BytesPerCharacter = 4;

    private static readonly UTF32Encoding BigEndianUtf32 = new(bigEndian: true, byteOrderMark: false);

    public bool IsBoolean => Kind == 'b';

    public bool IsWhole => Kind is 'i' or 'u';

    public bool IsText => Kind is 'S' or 'U';

    /// <summary>Reads a header's descr, such as &lt;f8; null for a type that is not read.</summary>
    public static NumpyType? Parse(string description)
    {
        if (!Known().IsMatch(description))
            return null;
        var kind = description[1];
        var size = int.Parse(description.AsSpan(2), CultureInfo.InvariantCulture);
        return new NumpyType(kind, kind == 'U' ? size * BytesPerCharacter : size, description[0] == '>');
    }

    /// <summary>The value of any element that is not text.</summary>
    public Complex Number(ReadOnlySpan<byte> element) =>
        Kind switch
        {
            'c' => new Complex(Float(element[..(Bytes / 2)]), Float(element[(Bytes / 2)..])),
            'f' => Float(element),
            'b' => element[0] == 0 ? 0 : 1,
            'i' => Signed(element),
            _ => Unsigned(element),
        };

    /// <summary>A whole number with all its digits, of which a double would lose some.</summary>
    public decimal Whole(ReadOnlySpan<byte> element) => Kind == 'i' ? Signed(element) : Unsigned(element);

    public string Text(ReadOnlySpan<byte> element)
    {
        var wide = IsBigEndian ? BigEndianUtf32 : Encoding.UTF32;
        return (Kind == 'U' ? wide : Encoding.Latin1).GetString(element).TrimEnd('\0');
    }

    private ulong Unsigned(ReadOnlySpan<byte> bytes)
    {
        var value = 0UL;
        for (var place = 0; place < bytes.Length; place++)
            value = (value << 8) | bytes[IsBigEndian ? place : bytes.Length - 1 - place];
        return value;
    }

    private long Signed(ReadOnlySpan<byte> bytes)
    {
        var unusedBits = 8 * (sizeof(long) - bytes.Length);
        return (long)(Unsigned(bytes) << unusedBits) >> unusedBits;
    }

    private double Float(ReadOnlySpan<byte> bytes) =>
        bytes.Length switch
        {
            sizeof(ushort) => (double)BitConverter.UInt16BitsToHalf((ushort)Unsigned(bytes)),
            sizeof(float) => BitConverter.UInt32BitsToSingle((uint)Unsigned(bytes)),
            _ => BitConverter.UInt64BitsToDouble(Unsigned(bytes)),
        };

    [GeneratedRegex(@"^[<>|=](b1|[iu][1248]|f[248]|c8|c16|[SU][1-9][0-9]{0,4})\z")]
    private static partial Regex Known();
}
