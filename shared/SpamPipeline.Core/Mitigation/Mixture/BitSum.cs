namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>The sum of the entries of a table that an outcome picks, looked up four bits at a time.</summary>
internal sealed class BitSum
{
    private const int DigitBits = 4;
    private const int DigitValues = 1 << DigitBits;
    private const int DigitsInWord = 64 / DigitBits;

    private readonly double[] _ofDigits;
    private readonly int _digits;

    public BitSum(BitTable terms)
    {
        _digits = (terms.Width + DigitBits - 1) / DigitBits;
        _ofDigits = new double[_digits * DigitValues];
        for (var bit = 0; bit < terms.Width; bit++)
        {
            var (digit, place) = Math.DivRem(bit, DigitBits);
            for (var value = 0; value < DigitValues; value++)
                _ofDigits[digit * DigitValues + value] += terms[bit, value >> place & 1];
        }
    }

    public double Of(ReadOnlySpan<ulong> outcome)
    {
        var sum = 0.0;
        for (var digit = 0; digit < _digits; digit++)
        {
            var value = (int)(outcome[digit / DigitsInWord] >> (digit * DigitBits)) & (DigitValues - 1);
            sum += _ofDigits[digit * DigitValues + value];
        }

        return sum;
    }
}
