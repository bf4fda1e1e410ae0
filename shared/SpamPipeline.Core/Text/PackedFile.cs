using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace SpamPipeline.Core.Text;

/// <summary>
/// Turns a binary file into the text file that it stands for, which any reader and any request can take. An archive
/// stands for the file inside it, and NumPy's files for the JSON that RuntimeEncoder writes of their arrays.
/// </summary>
internal sealed class PackedFile
{
    private const int MostLayers = 2;
    private const int GzipTrailerBytes = 8;
    private const string ArraySuffix = ".npy";
    private const string Damaged = "The archive is damaged or cut short; download or save it again.";

    private readonly Inflation _inflation = new();
    private int _layers;

    private PackedFile() { }

    /// <summary>A file that is text already comes back as it is.</summary>
    public static ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> file)
    {
        try
        {
            return new PackedFile().Open(file);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException)
        {
            throw new InvalidInputException($"{Damaged} {error.Message}", error);
        }
    }

    private static bool IsArray(ReadOnlyMemory<byte> file) => file.Span.StartsWith(NumpyHeader.Signature);

    /// <summary>The name of a binary form that users keep results in, and that is not read.</summary>
    private static string? UnreadForm(ReadOnlySpan<byte> file) =>
        file switch
        {
            [0x80, >= 2 and <= 5, ..] => "a Python pickle",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "HDF5",
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0x15, ..] => "Parquet",
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] => "compressed with bzip2",
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => "compressed with xz",
            _ => IsTar(file) ? "a tar archive" : null,
        };

    private static bool IsTar(ReadOnlySpan<byte> file)
    {
        const int SignatureAt = 257;
        return file.Length > SignatureAt && file[SignatureAt - 1] == 0 && file[SignatureAt..].StartsWith("ustar"u8);
    }

    /// <summary>Leaves out folders, what macOS adds, and the description that IBM puts beside a job's result.</summary>
    private static bool HoldsData(ZipArchiveEntry entry) =>
        entry.Name is not ("" or ['.', ..]) && !entry.Name.EndsWith("-info.json", StringComparison.Ordinal);

    private ReadOnlyMemory<byte> Open(ReadOnlyMemory<byte> file)
    {
        if (IsArray(file))
            return RuntimeEncoding.OfArray(file);
        var isGzip = file.Span is [0x1F, 0x8B, ..];
        var isZip = file.Span is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];
        if (isGzip || isZip)
        {
            Require.That(++_layers <= MostLayers, $"The file is packed more than {MostLayers} times; unpack it.");
            return Open(isGzip ? FromGzip(file) : FromZip(file));
        }

        var form = UnreadForm(file.Span);
        Require.That(
            form is null,
            $"The file is {form}, which is not read. Save it as JSON, CSV or .npy, alone or in a zip or gzip."
        );
        return file;
    }

    /// <summary>
    /// .NET reads a gzip that is cut short without a word. A whole one ends with the checksum and the size of the part
    /// that was added last.
    /// </summary>
    private ReadOnlyMemory<byte> FromGzip(ReadOnlyMemory<byte> file)
    {
        Require.That(file.Length > GzipTrailerBytes, Damaged);
        using var packed = new GZipStream(file.AsStream(), CompressionMode.Decompress);
        var content = _inflation.ReadAll(packed);
        var checksum = BinaryPrimitives.ReadUInt32LittleEndian(file.Span[^GzipTrailerBytes..]);
        var size = BinaryPrimitives.ReadUInt32LittleEndian(file.Span[^sizeof(uint)..]);
        var isPossibleSize = size <= content.Length && (size > 0 || content.IsEmpty);
        Require.That(isPossibleSize && Crc32.HashToUInt32(content.Span[^(int)size..]) == checksum, Damaged);
        return content;
    }

    private ReadOnlyMemory<byte> FromZip(ReadOnlyMemory<byte> file)
    {
        using var archive = new ZipArchive(file.AsStream());
        Require.That(
            archive.GetEntry("xl/workbook.xml") is null,
            "The file is an Excel workbook, which is not read. Save its sheet as CSV."
        );
        var entries = archive.Entries.Where(HoldsData).ToList();
        Require.That(entries.Count > 0, "The archive holds no result. If it is a job's, check that the job finished.");
        if (entries is [var only])
            return Content(only);
        Require.That(
            entries.TrueForAll(entry => entry.Name.EndsWith(ArraySuffix, StringComparison.Ordinal)),
            $"The archive holds {entries.Count} files: {Require.List(entries.Select(Quoted))}. "
                + $"Unpack it, and give the one that you want."
        );
        return RuntimeEncoding.OfArrays(
            entries.Select(entry => (entry.FullName[..^ArraySuffix.Length], Content(entry)))
        );
    }

    private ReadOnlyMemory<byte> Content(ZipArchiveEntry entry)
    {
        Require.That(!entry.IsEncrypted, $"{Quoted(entry)} has a password in its archive; unpack it first.");
        using var packed = entry.Open();
        var content = _inflation.ReadAll(packed);
        Require.That(Crc32.HashToUInt32(content.Span) == entry.Crc32, Damaged);
        return content;
    }

    private static string Quoted(ZipArchiveEntry entry) => Require.Quote(entry.FullName);
}
