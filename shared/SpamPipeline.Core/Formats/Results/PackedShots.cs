using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Decodes the binary forms in which providers pack shots. Each gives one table for each parameter set.</summary>
/// <remarks>One instance reads one document, so that the limit on decompressed size holds for all its arrays together.</remarks>
internal sealed partial class PackedShots
{
    private long _inflated;

    /// <summary>Cirq's records: hex, top bit first, with no padding between shots.</summary>
    public static IReadOnlyList<Func<ShotTable>> Cirq(JsonElement record)
    {
        Require.That(
            record.Field("binary")?.GetBoolean() != false,
            "The Cirq record holds levels above 1, which cannot be mitigated."
        );
        var shape = Json.Read<int[]>(record.Needed("shape"));
        Require.That(
            shape is [_, _] or [_, 1, _],
            "The Cirq record measures its key several times in a shot; use a key for each measurement."
        );
        var (bytes, width) = (Convert.FromHexString(record.Needed("packed_digits").GetString() ?? ""), shape[^1]);
        return Sets([shape[0], width], 8L * bytes.Length, width, (row, bit) =>
            row * width + bit is var at ? bytes[at >> 3] >> (int)(7 - (at & 7)) & 1 : 0
        );
    }

    /// <summary>Qiskit's BitArray: a NumPy file whose rows are big-endian integers.</summary>
    public IReadOnlyList<Func<ShotTable>> BitArray(JsonElement array)
    {
        var width = array.Needed("num_bits").GetInt32();
        var file = Inflate(array.Needed("array").Needed("__value__"));
        Require.That(
            file is [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', _, _, _, _, _, _, ..],
            "The BitArray does not hold a NumPy array."
        );
        var (start, length) =
            file[6] == 1
                ? (10, BinaryPrimitives.ReadUInt16LittleEndian(file.AsSpan(8)))
                : (12, BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(8)));
        Require.That(
            length >= 0 && length <= Math.Min(file.Length - start, 4096),
            "The BitArray's NumPy header is damaged."
        );
        var header = Encoding.Latin1.GetString(file, start, length);
        Require.That(
            header.Contains("u1'", StringComparison.Ordinal),
            "The BitArray's NumPy array must hold bytes (uint8)."
        );
        int[] shape =
        [
            .. Shape()
                .Match(header)
                .Groups[1]
                .Value.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(size => int.Parse(size, CultureInfo.InvariantCulture)),
        ];
        var (data, rowBytes) = (start + length, (width + 7) / 8);
        Require.That(
            shape.Length >= 2 && shape[^1] == rowBytes,
            $"The BitArray's shape does not fit its {width} bits."
        );
        var byColumn = FortranOrder().IsMatch(header);
        Require.That(
            !byColumn || shape.Length == 2,
            "The BitArray is in Fortran order; save it after numpy.ascontiguousarray."
        );
        return Sets(shape, file.Length - data, width, (row, bit) =>
        {
            var column = rowBytes - 1 - (bit >> 3);
            return file[data + (byColumn ? (long)column * shape[0] + row : row * rowBytes + column)] >> (bit & 7) & 1;
        });
    }

    /// <summary>IBM's executor tensor: lowest bit first, with no padding between shots.</summary>
    public IReadOnlyList<Func<ShotTable>> Tensor(JsonElement tensor)
    {
        Require.That(
            tensor.Needed("dtype").GetString() == "bool",
            "The tensor does not hold classified bits (dtype bool)."
        );
        var (bytes, shape) = (Inflate(tensor.Needed("data")), Json.Read<int[]>(tensor.Needed("shape")));
        var width = shape.LastOrDefault();
        return Sets(shape, 8L * bytes.Length, width, (row, bit) =>
            row * width + bit is var at ? bytes[at >> 3] >> (int)(at & 7) & 1 : 0
        );
    }

    /// <summary>The shape is (parameter axes…, shots, elements of a shot).</summary>
    private static List<Func<ShotTable>> Sets(int[] shape, long elements, int width, Func<long, int, int> bit)
    {
        Require.That(
            shape.Length >= 2
                && shape.All(size => size > 0)
                && shape.Aggregate(1.0, (product, size) => product * size) <= elements,
            $"The packed shots are empty, or shorter than their shape ({Require.List(shape)}) says."
        );
        Require.That(
            width is > 0 and <= Limits.DeviceQubits,
            $"A register has {width} bits; it must have 1 to {Limits.DeviceQubits}."
        );
        var (shots, sets) = (shape[^2], shape[..^2].Aggregate(1L, (product, size) => product * size));
        Require.That(
            sets <= Limits.BatchCircuits && sets * shots <= Limits.ListedShots,
            $"An array may hold {Limits.BatchCircuits:N0} parameter sets and {Limits.ListedShots:N0} shots; this one has more."
        );
        return
        [
            .. Enumerable
                .Range(0, (int)sets)
                .Select(set =>
                    (Func<ShotTable>)(() => new ShotTable(width, shots, (shot, k) => bit((long)set * shots + shot, k)))
                ),
        ];
    }

    [GeneratedRegex(@"'shape':\s*\(([0-9, ]*)\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex FortranOrder();

    private byte[] Inflate(JsonElement base64)
    {
        using var packed = new ZLibStream(new MemoryStream(base64.GetBytesFromBase64()), CompressionMode.Decompress);
        using var content = new MemoryStream();
        var buffer = new byte[1 << 14];
        while (packed.Read(buffer) is > 0 and var length)
        {
            Require.That(
                (_inflated += length) <= Limits.DecompressedBytes,
                $"The document decompresses to more than {Limits.DecompressedBytes / 1_000_000} MB, the limit. Send it in parts."
            );
            content.Write(buffer, 0, length);
        }

        return content.ToArray();
    }
}
