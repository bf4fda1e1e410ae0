using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Gives a shot's packed bits, valid until the next call. Shots are asked for once each, in order.</summary>
internal delegate ReadOnlySpan<ulong> ShotReader(int shot);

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
        FromPieces(width, shots, pieceBits: 1, bitOf);

    /// <summary>From each shot's eight bits that start at a multiple of 8. Any past the width are dropped.</summary>
    public static ShotTable FromBytes(int width, int shots, Func<int, int, int> byteFrom) =>
        FromPieces(width, shots, BitsPerByte, byteFrom);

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

    private static ShotTable FromPieces(int width, int shots, int pieceBits, Func<int, int, int> pieceFrom)
    {
        var outcome = new ulong[Bits.Words(width)];
        return new ShotTable(width, shots, Read);

        ReadOnlySpan<ulong> Read(int shot)
        {
            Array.Clear(outcome);
            for (var bit = 0; bit < width; bit += pieceBits)
            {
                var mask = (1 << Math.Min(pieceBits, width - bit)) - 1;
                Bits.Set(outcome, bit, pieceFrom(shot, bit) & mask);
            }

            return outcome;
        }
    }
}
