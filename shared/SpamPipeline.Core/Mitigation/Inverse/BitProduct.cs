using System.Runtime.InteropServices;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>The product of one factor for each bit of an outcome, looked up a byte at a time.</summary>
internal sealed class BitProduct
{
    public const int BitsPerByte = 8;
    public const int ByteValues = 256;

    private readonly int _bytes;
    private readonly double[] _ofBytes;

    /// <param name="width">The number of bits.</param>
    /// <param name="factor">That of a bit and its value.</param>
    public BitProduct(int width, Func<int, int, double> factor)
    {
        _bytes = BytesFor(width);
        _ofBytes = new double[_bytes * ByteValues];
        for (var bit = 0; bit < width; bit++)
        {
            var (place, inByte) = Math.DivRem(bit, BitsPerByte);
            var products = _ofBytes.AsSpan(place * ByteValues, ByteValues);
            if (inByte == 0)
                products[0] = 1;
            var (ofZero, ofOne) = (factor(bit, 0), factor(bit, 1));
            var withBit = 1 << inByte;
            for (var lower = 0; lower < withBit; lower++)
            {
                products[withBit + lower] = products[lower] * ofOne;
                products[lower] *= ofZero;
            }
        }
    }

    public static int BytesFor(int width) => (width + BitsPerByte - 1) / BitsPerByte;

    public double Of(ReadOnlySpan<ulong> outcome)
    {
        var bytes = MemoryMarshal.AsBytes(outcome)[.._bytes];
        var product = 1.0;
        for (var place = 0; place < bytes.Length; place++)
            product *= _ofBytes[place * ByteValues + bytes[place]];
        return product;
    }
}
