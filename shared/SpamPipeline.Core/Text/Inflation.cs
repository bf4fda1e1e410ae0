using System.IO.Compression;

namespace SpamPipeline.Core.Text;

/// <summary>Keeps all that is decompressed from one document, together, within the limit.</summary>
internal sealed class Inflation
{
    private const int BufferBytes = 16 * 1024;

    private long _bytes;

    public static ZLibStream Zlib(byte[] compressed) => new(new MemoryStream(compressed), CompressionMode.Decompress);

    public void Count(long bytes)
    {
        _bytes += bytes;
        Require.That(
            _bytes <= Limits.DecompressedBytes,
            $"The document decompresses to more than {Limits.DecompressedBytes / Limits.Megabyte} MB, the limit. "
                + $"Send it in parts."
        );
    }

    /// <summary>Reads to the end. A size that the input states is not trusted, so nothing is reserved for it.</summary>
    public ReadOnlyMemory<byte> ReadAll(Stream content)
    {
        using var whole = new MemoryStream();
        Copy(content, whole);
        return whole.GetBuffer().AsMemory(0, (int)whole.Length);
    }

    public void Copy(Stream content, Stream destination)
    {
        Span<byte> buffer = stackalloc byte[BufferBytes];
        for (var read = content.Read(buffer); read > 0; read = content.Read(buffer))
        {
            Count(read);
            destination.Write(buffer[..read]);
        }
    }
}
