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

    private long _inflated;

    /// <summary>The value of a bit in a shot, counting shots through all the parameter sets.</summary>
    private delegate int BitReader(long shot, int bit);

    /// <summary>Cirq's records: hex, top bit first, with no padding between shots.</summary>
    public static RegisterShots Cirq(JsonElement record)
    {
        Require.That(
            record.Field("binary")?.GetBoolean() != false,
            "The Cirq record holds levels above 1, which cannot be mitigated."
        );
        var shape = Json.Read<int[]>(record.Needed("shape"));
        var measuresOnce = shape is [_, _] or [_, 1, _];
        Require.That(
            measuresOnce,
            "The Cirq record measures its key several times in a shot; use a key for each measurement."
        );
        var bytes = Convert.FromHexString(record.Needed("packed_digits").GetString() ?? "");
        var shots = shape[0];
        var width = shape[^1];
        return Sets([shots, width], BitCount(bytes), width, (shot, bit) => TopBitFirst(bytes, shot * width + bit));
    }

    /// <summary>Qiskit's BitArray: a NumPy file whose rows are big-endian integers.</summary>
    public RegisterShots BitArray(JsonElement array)
    {
        var width = array.Needed("num_bits").GetInt32();
        var file = new NumpyFile(Inflate(array.Needed("array").Needed("__value__")));
        var bytesPerShot = (width + BitsPerByte - 1) / BitsPerByte;
        Require.That(
            file.Shape.Length >= 2 && file.Shape[^1] == bytesPerShot,
            $"The BitArray's shape does not fit its {width} bits."
        );
        Require.That(
            !file.IsFortranOrder || file.Shape.Length == 2,
            "The BitArray is in Fortran order; save it after numpy.ascontiguousarray."
        );
        return Sets(file.Shape, file.DataLength, width, (shot, bit) =>
        {
            var column = bytesPerShot - 1 - bit / BitsPerByte;
            return BitOf(file.At(shot, column), bit % BitsPerByte);
        });
    }

    /// <summary>IBM's executor tensor: lowest bit first, with no padding between shots.</summary>
    public RegisterShots Tensor(JsonElement tensor)
    {
        Require.That(
            tensor.Needed("dtype").GetString() == "bool",
            "The tensor does not hold classified bits (dtype bool)."
        );
        var bytes = Inflate(tensor.Needed("data"));
        var shape = Json.Read<int[]>(tensor.Needed("shape"));
        var width = shape.LastOrDefault();
        return Sets(shape, BitCount(bytes), width, (shot, bit) => LowestBitFirst(bytes, shot * width + bit));
    }

    private static long BitCount(byte[] bytes) => (long)BitsPerByte * bytes.Length;

    private static int BitOf(byte value, int place) => (value >> place) & 1;

    private static int LowestBitFirst(byte[] bytes, long position) =>
        BitOf(bytes[position / BitsPerByte], (int)(position % BitsPerByte));

    private static int TopBitFirst(byte[] bytes, long position) =>
        BitOf(bytes[position / BitsPerByte], BitsPerByte - 1 - (int)(position % BitsPerByte));

    /// <summary>The shape is (parameter axes…, shots, elements of a shot).</summary>
    private static RegisterShots Sets(int[] shape, long elements, int width, BitReader read)
    {
        var hasShots = shape.Length >= 2 && shape.All(size => size > 0);
        var elementsNeeded = shape.Aggregate(1.0, (product, size) => product * size);
        Require.That(
            hasShots && elementsNeeded <= elements,
            $"The packed shots are empty, or shorter than their shape ({Require.List(shape)}) says."
        );
        Require.That(
            width is > 0 and <= Limits.DeviceQubits,
            $"A register has {width} bits; it must have 1 to {Limits.DeviceQubits}."
        );
        var shots = shape[^2];
        var parameterAxes = shape[..^2];
        var sets = parameterAxes.Aggregate(1L, (product, size) => product * size);
        Require.That(
            sets <= Limits.BatchCircuits && sets * shots <= Limits.ListedShots,
            $"An array may hold {Limits.BatchCircuits:N0} parameter sets and {Limits.ListedShots:N0} shots; "
                + $"this one has more."
        );
        return new RegisterShots((int)sets, Decode);

        ShotTable Decode(int set) => new(width, shots, (shot, bit) => read((long)set * shots + shot, bit));
    }

    private byte[] Inflate(JsonElement base64)
    {
        using var packed = new ZLibStream(new MemoryStream(base64.GetBytesFromBase64()), CompressionMode.Decompress);
        using var content = new MemoryStream();
        var buffer = new byte[BufferBytes];
        for (var length = packed.Read(buffer); length > 0; length = packed.Read(buffer))
        {
            _inflated += length;
            Require.That(
                _inflated <= Limits.DecompressedBytes,
                $"The document decompresses to more than {Limits.DecompressedBytes / Limits.Megabyte} MB, the limit. "
                    + $"Send it in parts."
            );
            content.Write(buffer, 0, length);
        }

        return content.ToArray();
    }
}
