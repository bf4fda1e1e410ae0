using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>The start of a .npy file of bytes: a signature, a version, the header's length, and the header.</summary>
internal sealed partial class NumpyHeader
{
    private const int MajorVersionAt = 6;
    private const int HeaderLengthAt = 8;
    private const int LongestHeader = 4096;
    private const string Damaged = "The BitArray's NumPy header is damaged.";

    /// <summary>Reads up to the first byte of the data.</summary>
    public NumpyHeader(Stream file)
    {
        Span<byte> opening = stackalloc byte[HeaderLengthAt];
        Require.That(Fill(opening, file) && opening.StartsWith(Signature), "The BitArray does not hold a NumPy array.");

        // Version 1 gives the header's length in two bytes, and later versions in four.
        Span<byte> lengthField = stackalloc byte[sizeof(uint)];
        var lengthBytes = opening[MajorVersionAt] == 1 ? sizeof(ushort) : sizeof(uint);
        Require.That(Fill(lengthField[..lengthBytes], file), Damaged);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(lengthField);
        Require.That(length <= LongestHeader, Damaged);

        var text = new byte[length];
        Require.That(Fill(text, file), Damaged);
        var header = Encoding.Latin1.GetString(text);
        Require.That(
            header.Contains("u1'", StringComparison.Ordinal),
            "The BitArray's NumPy array must hold bytes (uint8)."
        );
        Shape = ShapeIn(header);
        IsFortranOrder = FortranOrderEntry().IsMatch(header);
    }

    public int[] Shape { get; }

    public bool IsFortranOrder { get; }

    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>The column is the last axis, and the row counts through all the others.</summary>
    public long OffsetOf(long row, int column) =>
        IsFortranOrder ? (long)column * Shape[0] + row : row * Shape[^1] + column;

    private static bool Fill(Span<byte> buffer, Stream file) =>
        file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) == buffer.Length;

    private static int[] ShapeIn(string header)
    {
        var list = ShapeEntry().Match(header).Groups["sizes"].Value;
        var sizes = list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return [.. sizes.Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
    }

    [GeneratedRegex(@"'shape':\s*\((?<sizes>[0-9, ]*)\)")]
    private static partial Regex ShapeEntry();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex FortranOrderEntry();
}
