using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>The start of a .npy file: a signature, a version, the header's length, and the header.</summary>
internal sealed partial class NumpyHeader
{
    private const int MajorVersionAt = 6;
    private const int HeaderLengthAt = 8;
    private const int LongestHeader = 4096;
    private const int MostAxes = 16;
    private const string Damaged = "The array's NumPy header is damaged.";

    /// <summary>Reads up to the first byte of the data.</summary>
    public NumpyHeader(Stream file)
    {
        Span<byte> opening = stackalloc byte[HeaderLengthAt];
        Require.That(Fill(opening, file) && opening.StartsWith(Signature), "The value does not hold a NumPy array.");

        // Version 1 gives the header's length in two bytes, and later versions in four.
        Span<byte> lengthField = stackalloc byte[sizeof(uint)];
        var lengthBytes = opening[MajorVersionAt] == 1 ? sizeof(ushort) : sizeof(uint);
        Require.That(Fill(lengthField[..lengthBytes], file), Damaged);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(lengthField);
        Require.That(length <= LongestHeader, Damaged);

        var text = new byte[length];
        Require.That(Fill(text, file), Damaged);
        var header = Encoding.Latin1.GetString(text);
        Type = NumpyType.Parse(TypeEntry().Match(header).Groups["type"].Value);
        Shape = ShapeIn(header);
        IsFortranOrder = FortranOrderEntry().IsMatch(header);
    }

    public static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Null for objects, records and times, which are not read.</summary>
    public NumpyType? Type { get; }

    public int[] Shape { get; }

    public bool IsFortranOrder { get; }

    /// <summary>Whether it has rows of numbers, as shots and matrices do.</summary>
    public bool HasNumericRows => Shape.Length >= 2 && Type is { IsText: false };

    /// <summary>Where an element is stored, from its place when the last axis runs fastest.</summary>
    public long OffsetOf(long place)
    {
        if (!IsFortranOrder)
            return place;
        var offset = 0L;
        for (var axis = Shape.Length - 1; axis >= 0; axis--)
        {
            (place, var index) = Math.DivRem(place, Shape[axis]);
            offset = offset * Shape[axis] + index;
        }

        return offset;
    }

    /// <summary>The column is the last axis, and the row counts through all the others.</summary>
    public long OffsetOf(long row, int column) => OffsetOf(row * Shape[^1] + column);

    private static bool Fill(Span<byte> buffer, Stream file) =>
        file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) == buffer.Length;

    private static int[] ShapeIn(string header)
    {
        var entry = ShapeEntry().Match(header);
        var sizes = entry.Groups["size"].Captures;
        Require.That(entry.Success && sizes.Count <= MostAxes, Damaged);
        return [.. sizes.Select(size => Size(size.ValueSpan))];
    }

    private static int Size(ReadOnlySpan<char> digits) =>
        int.TryParse(digits, CultureInfo.InvariantCulture, out var size)
            ? size
            : throw new InvalidInputException(Damaged);

    [GeneratedRegex(@"'descr':\s*'(?<type>[^']*)'")]
    private static partial Regex TypeEntry();

    [GeneratedRegex(@"'shape':\s*\((?>(?<size>[0-9]+)[, ]*)*\)")]
    private static partial Regex ShapeEntry();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex FortranOrderEntry();
}
