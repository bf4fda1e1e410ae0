using System.IO.Compression;
using System.Text;

namespace SpamPipeline.Testing;

/// <summary>Binary files, written by their formats' specifications.</summary>
internal static class SavedFiles
{
    public static byte[] Npy(string type, string shape, byte[] data, bool isFortran = false)
    {
        var header = $"{{'descr': '{type}', 'fortran_order': {isFortran}, 'shape': ({shape}), }}\n";
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header), .. data];
    }

    public static byte[] Doubles(params double[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    public static byte[] Gzip(byte[] content, int copies = 1)
    {
        using var file = new MemoryStream();
        using (var packer = new GZipStream(file, CompressionLevel.Fastest))
        {
            for (var copy = 0; copy < copies; copy++)
                packer.Write(content);
        }

        return file.ToArray();
    }

    /// <summary>Its entries are stored as they are, as numpy.savez stores them.</summary>
    public static byte[] Zip(params (string Name, byte[] Content)[] entries)
    {
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in entries)
            {
                var entry = archive.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTimeOffset(2026, 1, 5, 6, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return file.ToArray();
    }
}
