using System.Runtime.InteropServices;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Gives a shot's packed bits, valid until the next call. Shots are asked for once each, in order.</summary>
internal delegate ReadOnlySpan<ulong> ShotReader(int shot);

/// <summary>Writes a shot's bits into bytes that are 0, the lowest first. Any past the width are dropped.</summary>
internal delegate void ShotBytes(long shot, Span<byte> lowestFirst);

/// <summary>One register's bits, shot by shot. Shots are counted as they are read, and never kept.</summary>
/// <param name="Width">Its number of bits.</param>
/// <param name="Shots">The number of shots.</param>
/// <param name="Read">Reads a shot.</param>
internal sealed record ShotTable(int Width, int Shots, ShotReader Read)
{
    private const int BitsPerByte = 8;

    /// <summary>Which end of a shot, as the input has it, was taken as bit 0.</summary>
    public BitOrder Order { get; init; }

    /// <summary>A shot as written, if it has separators.</summary>
    public string? Template { get; init; }

    /// <summary>From the value of each bit in each shot.</summary>
    public static ShotTable FromBits(int width, int shots, Func<int, int, int> bitOf) =>
        FromBytes(width, shots, (shot, bytes) =>
        {
            for (var bit = 0; bit < width; bit++)
                bytes[bit / BitsPerByte] |= (byte)((bitOf((int)shot, bit) & 1) << (bit % BitsPerByte));
        });

    public static ShotTable FromBytes(int width, int shots, ShotBytes read)
    {
        var outcome = new ulong[Bits.Words(width)];
        var length = (width + BitsPerByte - 1) / BitsPerByte;
        var ofLastByte = (byte)(byte.MaxValue >> (BitsPerByte * length - width));
        return new ShotTable(width, shots, Read);

        ReadOnlySpan<ulong> Read(int shot)
        {
            var bytes = MemoryMarshal.AsBytes(outcome.AsSpan())[..length];
            bytes.Clear();
            read(shot, bytes);
            bytes[^1] &= ofLastByte;
            return outcome;
        }
    }

    /// <summary>Counts the outcomes of registers side by side, the first holding bit 0.</summary>
    public static Outcomes Count(IReadOnlyList<ShotTable> registers)
    {
        Require.That(
            registers.All(register => register.Shots == registers[0].Shots),
            "The document's registers differ in their number of shots."
        );
        var width = registers.Sum(register => register.Width);
        Require.That(
            width is > 0 and <= Limits.DeviceQubits,
            $"The registers have {width} bits; an outcome has 1 to {Limits.DeviceQubits}."
        );
        var table = new OutcomeTable(width);
        var outcome = new ulong[table.Words];
        for (var shot = 0; shot < registers[0].Shots; shot++)
        {
            Array.Clear(outcome);
            var position = 0;
            for (var index = 0; index < registers.Count; index++)
            {
                Bits.Place(registers[index].Read(shot), outcome, position);
                position += registers[index].Width;
            }

            table.Add(outcome, 1);
        }

        return table.ToOutcomes();
    }

    /// <summary>The counts of registers side by side, with a space between registers in the reply's keys.</summary>
    public static Counts Join(IReadOnlyList<ShotTable> registers, string dialect, CountsFormat format)
    {
        var outcomes = Count(registers);
        var style = registers is [{ Template: { } template }]
            ? new KeyStyle(format.ReplyOrder(), template)
            : KeyStyle.ForRegisters(format.ReplyOrder(), registers.Select(register => register.Width));
        return new Counts(outcomes, style, format.Shots).ReadFrom(new CountsOrigin(dialect, registers[0].Order));
    }
}
