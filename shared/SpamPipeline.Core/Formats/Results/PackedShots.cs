using System.IO.Compression;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>
/// Decodes the binary forms in which providers pack shots. Each gives one table for each parameter set.
/// </summary>
/// <remarks>
/// One instance reads one document, so that the limit on decompressed size holds for all its arrays together.
/// </remarks>
internal sealed class PackedShots
{
    private const int BitsPerByte = 8;
    private const int BufferBytes = 16 * 1024;

    /// <summary>Deflate spends at least two bits on a run of 258 bytes.</summary>
    private const long GreatestCompression = 1032;

    private long _inflated;

    /// <summary>Cirq's records: hex, top bit first, with no padding between shots.</summary>
    public static RegisterShots Cirq(JsonElement record)
    {
        Require.That(
            record.Field("binary")?.GetBoolean() != false,
            "The Cirq record holds levels above 1, which cannot be mitigated."
        );
        var sizes = Json.Read<int[]>(record.Needed("shape"));
        Require.That(sizes.Length is 2 or 3, "The Cirq record's shape must be its shots, repeats and qubits.");

        // A key that is measured several times gives further bits, the earliest first.
        var width = sizes is [_, var repeats, var qubits] ? checked(repeats * qubits) : sizes[1];
        var shape = new PackedShape([sizes[0], width], width);
        var bytes = Convert.FromHexString(record.Needed("packed_digits").GetString() ?? "");
        shape.CheckComplete(BytesFor(shape.Elements) <= bytes.Length);
        foreach (ref var value in bytes.AsSpan())
            value = Reversed(value);
        return LowestBitFirst(shape, bytes);
    }

    /// <summary>Qiskit's BitArray: a NumPy file whose rows are big-endian integers.</summary>
    public RegisterShots BitArray(JsonElement array)
    {
        var width = array.Needed("num_bits").GetInt32();
        var compressed = array.Needed("array").Needed("__value__").GetBytesFromBase64();
        using var content = Decompress(compressed);
        var header = new NumpyHeader(content);
        var bytesPerShot = (int)BytesFor(width);
        Require.That(
            header.Shape.Length >= 2 && header.Shape[^1] == bytesPerShot,
            $"The BitArray's shape does not fit its {width} bits."
        );
        Require.That(
            !header.IsFortranOrder || header.Shape.Length == 2,
            "The BitArray is in Fortran order; save it after numpy.ascontiguousarray."
        );
        var shape = new PackedShape(header.Shape, width);
        var bytes = Inflate(content, compressed.Length, shape.Elements, shape);
        return shape.Register(BitOrder.Right, (shot, bit) =>
            bytes[header.OffsetOf(shot, column: bytesPerShot - 1 - bit / BitsPerByte)]
        );
    }

    /// <summary>IBM's executor tensor: lowest bit first, with no padding between shots.</summary>
    public RegisterShots Tensor(JsonElement tensor)
    {
        Require.That(
            tensor.Needed("dtype").GetString() == "bool",
            "The tensor does not hold classified bits (dtype bool)."
        );
        var sizes = Json.Read<int[]>(tensor.Needed("shape"));
        var shape = new PackedShape(sizes, width: sizes.LastOrDefault());
        var compressed = tensor.Needed("data").GetBytesFromBase64();
        using var content = Decompress(compressed);
        return LowestBitFirst(shape, Inflate(content, compressed.Length, BytesFor(shape.Elements), shape));
    }

    private static long BytesFor(long bits) => (bits + BitsPerByte - 1) / BitsPerByte;

    private static ZLibStream Decompress(byte[] compressed) =>
        new(new MemoryStream(compressed), CompressionMode.Decompress);

    private static byte Reversed(byte value)
    {
        var reversed = 0;
        for (var place = 0; place < BitsPerByte; place++)
            reversed = (reversed << 1) | ((value >> place) & 1);
        return (byte)reversed;
    }

    /// <summary>With no padding between shots, eight bits may lie across two bytes.</summary>
    private static RegisterShots LowestBitFirst(PackedShape shape, byte[] bytes) =>
        shape.Register(BitOrder.Left, (shot, bit) =>
        {
            var (index, place) = Math.DivRem(shot * shape.Width + bit, BitsPerByte);
            var next = index + 1 < bytes.Length ? bytes[index + 1] : 0;
            return (bytes[index] | (next << BitsPerByte)) >> (int)place;
        });

    /// <summary>Keeps only the bytes that the shape declares, in one array of that size.</summary>
    private byte[] Inflate(Stream content, int compressedLength, long length, PackedShape shape)
    {
        CountTowardsLimit(length);
        shape.CheckComplete(length <= GreatestCompression * compressedLength);
        var bytes = new byte[length];
        shape.CheckComplete(content.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == length);

        // The checksum comes last.
        Span<byte> rest = stackalloc byte[BufferBytes];
        for (var read = content.Read(rest); read > 0; read = content.Read(rest))
            CountTowardsLimit(read);
        return bytes;
    }

    private void CountTowardsLimit(long bytes)
    {
        _inflated += bytes;
        Require.That(
            _inflated <= Limits.DecompressedBytes,
            $"The document decompresses to more than {Limits.DecompressedBytes / Limits.Megabyte} MB, the limit. "
                + $"Send it in parts."
        );
    }
}
