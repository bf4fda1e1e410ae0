using System.Numerics;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>
/// Decodes the binary forms in which providers pack shots. Each gives one table for each parameter set.
/// </summary>
/// <remarks>
/// One instance reads one document, so that the limit on decompressed size holds for all its arrays together.
/// </remarks>
internal sealed class PackedShots(CountsFormat format)
{
    private const int BitsPerByte = 8;

    /// <summary>Deflate spends at least two bits on a run of 258 bytes.</summary>
    private const long GreatestCompression = 1032;

    public Inflation Inflation { get; } = new();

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
        var (opened, mostBytes) = Open(array.Needed("array").Needed("__value__"));
        using var content = opened;
        var header = new NumpyHeader(content);
        Require.That(header.Type is { Kind: 'u', Bytes: 1 }, "The BitArray's NumPy array must hold bytes (uint8).");
        var bytesPerShot = (int)BytesFor(width);
        Require.That(
            header.Shape.Length >= 2 && header.Shape[^1] == bytesPerShot,
            $"The BitArray's shape does not fit its {width} bits."
        );
        var shape = new PackedShape(header.Shape, width);
        var bytes = Inflate(content, mostBytes, shape.Elements, shape);
        return shape.Register(BitOrder.Right, (shot, lowestFirst) =>
        {
            if (header.IsFortranOrder)
            {
                for (var column = 0; column < bytesPerShot; column++)
                    lowestFirst[column] = bytes[header.OffsetOf(shot, column)];
            }
            else
            {
                bytes.AsSpan((int)(shot * bytesPerShot), bytesPerShot).CopyTo(lowestFirst);
            }

            lowestFirst.Reverse();
        });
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
        var (opened, mostBytes) = Open(tensor.Needed("data"));
        using var content = opened;
        return LowestBitFirst(shape, Inflate(content, mostBytes, BytesFor(shape.Elements), shape));
    }

    /// <summary>A NumPy array with a row for each shot. Bit 0 is first, unless the order says otherwise.</summary>
    public RegisterShots Rows(JsonElement packed, BitOrder? order)
    {
        using var content = RuntimeEncoding.ArrayFile(packed);
        var header = new NumpyHeader(content);
        var array = new NumpyArray(header, content, Inflation);
        Require.That(header.HasNumericRows, "The array holds no shots of 0 and 1, and only those can be mitigated.");
        Require.That(
            header.Shape is not [.., > 1, 1, _],
            $"The array's shape is ({Require.List(header.Shape)}), which is one shot for each parameter set. "
                + $"If it is one of Cirq's records, save array[:, 0]."
        );
        var shape = new PackedShape(header.Shape, width: header.Shape[^1]);
        if (array.Type.IsBoolean)
            BooleanRows.RequireOrder(order, shape.Width);
        return shape.Register(order ?? BitOrder.Left, (shot, lowestFirst) =>
        {
            for (var bit = 0; bit < shape.Width; bit++)
            {
                var column = order == BitOrder.Right ? shape.Width - 1 - bit : bit;
                lowestFirst[bit / BitsPerByte] |= (byte)(Bit(array.Number(shot, column)) << (bit % BitsPerByte));
            }
        });
    }

    private static long BytesFor(long bits) => (bits + BitsPerByte - 1) / BitsPerByte;

    private static int Bit(Complex value)
    {
        Require.That(
            value == Complex.Zero || value == Complex.One,
            $"The array holds {value.Real}, where a bit, 0 or 1, belongs. Levels above 1 cannot be mitigated. "
                + $"If it is a BitArray's packed bytes, save its to_bool_array() instead."
        );
        return (int)value.Real;
    }

    private static byte Reversed(byte value)
    {
        var reversed = 0;
        for (var place = 0; place < BitsPerByte; place++)
            reversed = (reversed << 1) | ((value >> place) & 1);
        return (byte)reversed;
    }

    /// <summary>With no padding between shots, eight bits may lie across two bytes.</summary>
    private static RegisterShots LowestBitFirst(PackedShape shape, byte[] bytes) =>
        shape.Register(BitOrder.Left, (shot, lowestFirst) =>
        {
            var (index, place) = Math.DivRem(shot * shape.Width, BitsPerByte);
            foreach (ref var eight in lowestFirst)
            {
                var next = index + 1 < bytes.Length ? bytes[index + 1] : 0;
                eight = (byte)((bytes[index++] | (next << BitsPerByte)) >> (int)place);
            }
        });

    /// <summary>A field of compressed bytes, or of an attachment's number; and the most that it can hold.</summary>
    private (Stream Content, long MostBytes) Open(JsonElement field)
    {
        if (field.ValueKind == JsonValueKind.Number)
        {
            var attached = format.Attachment(field.GetInt32()).ToArray();
            return (new MemoryStream(attached), attached.Length);
        }

        var compressed = field.GetBytesFromBase64();
        return (Inflation.Zlib(compressed), GreatestCompression * compressed.Length);
    }

    /// <summary>Keeps only the bytes that the shape declares, in one array of that size.</summary>
    private byte[] Inflate(Stream content, long mostBytes, long length, PackedShape shape)
    {
        Inflation.Count(length);
        shape.CheckComplete(length <= mostBytes);
        var bytes = new byte[length];
        shape.CheckComplete(content.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == length);

        // The checksum comes last.
        Inflation.Copy(content, Stream.Null);
        return bytes;
    }
}
