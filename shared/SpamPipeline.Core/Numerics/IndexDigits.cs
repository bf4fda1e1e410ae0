namespace SpamPipeline.Core.Numerics;

/// <summary>Reads an index that holds one digit for each qubit, with qubit 0's as the lowest.</summary>
internal static class IndexDigits
{
    public static int Bit(int index, int place) => (index >> place) & 1;

    public static bool IsSet(int index, int place) => Bit(index, place) == 1;

    /// <summary>Whether an even number of the bits that a mask selects are set.</summary>
    public static bool HasEvenParity(int index, int mask) => int.PopCount(index & mask) % 2 == 0;

    public static int Digit(int index, int radix, int place) => index / Power(radix, place) % radix;

    /// <summary>The value of a place, which is also how many indices have that many digits.</summary>
    public static int Power(int radix, int place)
    {
        var power = 1;
        for (var k = 0; k < place; k++)
            power *= radix;
        return power;
    }
}
