namespace SpamPipeline.Core.Text;

/// <summary>The checksum of zip and gzip. .NET checks it in neither a zip nor a gzip that is cut short.</summary>
internal static class Crc32
{
    private const uint Polynomial = 0xEDB88320;

    private static readonly uint[] ByByte = [.. Enumerable.Range(0, 256).Select(value => Remainder((uint)value))];

    public static uint Of(ReadOnlySpan<byte> content)
    {
        var sum = uint.MaxValue;
        foreach (var value in content)
            sum = ByByte[(byte)(sum ^ value)] ^ (sum >> 8);
        return ~sum;
    }

    private static uint Remainder(uint value)
    {
        for (var bit = 0; bit < 8; bit++)
            value = (value >> 1) ^ (uint.IsOddInteger(value) ? Polynomial : 0);
        return value;
    }
}
