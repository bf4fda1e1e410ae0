using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>A .npy file of bytes: a signature, a version, the header's length, the header, and the data.</summary>
internal sealed partial class NumpyFile
{
    private const int MajorVersionAt = 6;
    private const int HeaderLengthAt = 8;
    private const int LongestPreamble = HeaderLengthAt + sizeof(int);
    private const int LongestHeader = 4096;

    private readonly byte[] _file;
    private readonly int _dataStart;

    public NumpyFile(byte[] file)
    {
        Require.That(
            file.Length >= LongestPreamble && file.AsSpan().StartsWith(Signature),
            "The BitArray does not hold a NumPy array."
        );

        // Version 1 gives the header's length in two bytes, and later versions in four.
        var isVersion1 = file[MajorVersionAt] == 1;
        var lengthField = file.AsSpan(HeaderLengthAt);
        var headerStart = HeaderLengthAt + (isVersion1 ? sizeof(ushort) : sizeof(int));
        var headerLength = isVersion1
            ? BinaryPrimitives.ReadUInt16LittleEndian(lengthField)
            : BinaryPrimitives.ReadInt32LittleEndian(lengthField);
        Require.That(
            headerLength >= 0 && headerLength <= Math.Min(file.Length - headerStart, LongestHeader),
            "The BitArray's NumPy header is damaged."
        );
        var header = Encoding.Latin1.GetString(file, headerStart, headerLength);
        Require.That(
            header.Contains("u1'", StringComparison.Ordinal),
            "The BitArray's NumPy array must hold bytes (uint8)."
        );

        _file = file;
        _dataStart = headerStart + headerLength;
        Shape = ShapeIn(header);
        IsFortranOrder = FortranOrderEntry().IsMatch(header);
    }

    public int[] Shape { get; }

    public bool IsFortranOrder { get; }

    public int DataLength => _file.Length - _dataStart;

    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>The column is the last axis, and the row counts through all the others.</summary>
    public byte At(long row, int column)
    {
        var offset = IsFortranOrder ? (long)column * Shape[0] + row : row * Shape[^1] + column;
        return _file[_dataStart + offset];
    }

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
